import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { exists, removeTree, writeAtomic } from '../../engine/support/files.ts';
import { hexOf, sha256OfJson } from '../../engine/support/hash.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { readJson } from '../../engine/support/json.ts';
import { runNpm } from '../../engine/support/npm.ts';
import { runProgram } from '../../engine/support/processes.ts';
import { BENCH_CACHE } from './packages.ts';

const appSchema = z.object({
  name: z.string(),
  /** The npm package that ships the built app, pinned. */
  package: z.string(),
  root: z.string(),
  only: z.array(z.string()).optional(),
  open: z.string(),
  /** Files that the package lacks, such as a page for a library. */
  add: z.record(z.string(), z.string()).optional(),
});

export type CorpusApp = z.infer<typeof appSchema>;

/** The real apps in `bench/corpus.json`, or in the list that `DRYDOCK_CORPUS` names. */
export async function listCorpus(
  file = process.env.DRYDOCK_CORPUS ?? path.join(PACKAGE_ROOT, 'bench', 'corpus.json'),
): Promise<CorpusApp[]> {
  return (await readJson(file, z.object({ donors: z.array(appSchema) }))).donors;
}

/** The folder of a corpus app as deployed, fetched on first use. `sample` is Drydock's own. */
export async function corpusApp(
  name: string,
  list?: string,
): Promise<{ folder: string; open: string }> {
  if (name === 'sample') {
    return { folder: path.join(PACKAGE_ROOT, 'dist', 'sample'), open: 'index.html' };
  }
  const app = (await listCorpus(list)).find((listed) => listed.name === name);
  if (!app) throw new Error(`The corpus has no app named ${name}.`);
  const folder = path.join(BENCH_CACHE, 'apps', `${name}-${hexOf(sha256OfJson(app)).slice(0, 8)}`);
  if (!(await exists(folder))) await fetchApp(app, folder);
  return { folder, open: app.open };
}

async function fetchApp(app: CorpusApp, folder: string): Promise<void> {
  await fs.mkdir(path.dirname(folder), { recursive: true });
  const scratch = await fs.mkdtemp(`${folder}-`);
  try {
    const tarball = (await runNpm(['pack', '--silent', app.package], { cwd: scratch })).trim();
    const unpacked = await runProgram('tar', ['xzf', tarball], { cwd: scratch });
    if (unpacked.exitCode !== 0) throw new Error(`tar failed on ${tarball}: ${unpacked.stderr}`);
    const site = path.join(scratch, 'site');
    for (const entry of app.only ?? ['.']) {
      const from = path.join(scratch, 'package', app.root, entry);
      await fs.cp(from, path.join(site, entry), { recursive: true });
    }
    for (const [file, text] of Object.entries(app.add ?? {})) {
      await writeAtomic(path.join(site, file), text);
    }
    await fs.rename(site, folder);
  } finally {
    await removeTree(scratch);
  }
}
