// Runs `vendor identify` on the corpus. It never reads a source map, so maps can be its judge.
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { z } from 'zod';
import { initWorkspace } from '../../engine/workflows/restore/intake/intake.ts';
import { listFiles, removeTree } from '../../engine/support/files.ts';
import { readJsonIfValid } from '../../engine/support/json.ts';
import { formatTable } from '../../engine/support/text.ts';
import { identifyVendors } from '../../engine/transform/vendor/commands.ts';
import { corpusApp, listCorpus } from '../support/corpus.ts';

const mapSchema = z.looseObject({ sources: z.array(z.string()) });

async function mappedSources(folder: string): Promise<string[]> {
  const maps = (await listFiles(folder)).filter((file) => file.endsWith('.js.map'));
  const read = maps.map((file) => readJsonIfValid(path.join(folder, file), mapSchema));
  return (await Promise.all(read)).flatMap((map) => map?.sources ?? []);
}

async function identifyApp(app: string): Promise<string[]> {
  const { folder, open } = await corpusApp(app);
  const workspaceRoot = await fs.mkdtemp(path.join(os.tmpdir(), 'drydock-identify-'));
  try {
    await initWorkspace({ input: folder, workspaceRoot, open });
    const { packages } = await identifyVendors({ workspaceRoot });
    const sources = await mappedSources(folder);
    // d3 and core-js also ship as d3-scale, core-js-pure and so on.
    const isMapped = (name: string): boolean =>
      sources.some(
        (source) =>
          source.includes(`node_modules/${name}/`) ||
          (/^(d3|core-js)$/.test(name) && source.includes(`node_modules/${name}-`)),
      );
    const absent = packages.map(({ name }) => name).filter((name) => !isMapped(name));
    const named = packages.map(({ name, version }) => (version ? `${name} ${version}` : name));
    return [app, sources.length === 0 ? 'no map' : absent.join(', ') || 'none', named.join(', ')];
  } finally {
    await removeTree(workspaceRoot);
  }
}

export async function run(args: string[]): Promise<void> {
  const rows = [['app', 'named, but not in its map', 'named']];
  for (const app of args.length > 0 ? args : (await listCorpus()).map(({ name }) => name)) {
    rows.push(await identifyApp(app));
  }
  console.log(formatTable(rows));
}
