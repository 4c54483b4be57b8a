// npm run bench -- recover [spec <folder>]: recover's output against the maps, or its verdicts on a
// checkout of tc39/source-map-tests.
import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { RECOVERED_FOLDER } from '../../engine/protocol/recover.ts';
import { runRecoveryAudit, runWorkspaceRecovery } from '../../engine/api/recover.ts';
import { listFiles } from '../../engine/support/files.ts';
import { readJson } from '../../engine/support/json.ts';
import { formatTable } from '../../engine/support/text.ts';
import { corpusApp } from '../support/corpus.ts';
import { timeDrydock, withTemporaryFolder } from '../support/side-by-side.ts';

async function initWorkspace(app: string, workspace: string): Promise<string> {
  await timeDrydock(['init', (await corpusApp(app)).folder, workspace]);
  return workspace;
}

const mapSchema = z.object({ sources: z.array(z.string()), sourcesContent: z.array(z.string()) });

async function exact(folder: string): Promise<string[][]> {
  const rows: string[][] = [];
  for (const app of ['molstar', 'signalk-panel']) {
    const workspaceRoot = await initWorkspace(app, path.join(folder, app));
    const { plan, inputRoot, sourceMapReport } = await runWorkspaceRecovery({ workspaceRoot });
    const written = new Map(plan.recoverableFiles.map((file) => [file.source, file.relativePath]));
    const generated = new Set(sourceMapReport.maps.flatMap((map) => map.generatedSources));
    const counts = { exact: 0, wrong: 0, generated: 0 };
    for (const map of (await listFiles(inputRoot)).filter((file) => file.endsWith('.map'))) {
      const { sources, sourcesContent } = await readJson(path.join(inputRoot, map), mapSchema);
      for (const [index, source] of sources.entries()) {
        const file = written.get(source);
        const bytes = file && (await fs.readFile(path.join(workspaceRoot, RECOVERED_FOLDER, file)));
        const isExact = bytes && bytes.equals(Buffer.from(sourcesContent[index] ?? ''));
        counts[isExact ? 'exact' : generated.has(source) ? 'generated' : 'wrong']++;
      }
    }
    rows.push([app, ...Object.entries(counts).map(([name, count]) => `${count} ${name}`)]);
  }
  return rows;
}

const specSchema = z.object({
  tests: z.array(
    z.object({ name: z.string(), sourceMapFile: z.string(), sourceMapIsValid: z.boolean() }),
  ),
});

async function spec(checkout: string): Promise<string[][]> {
  const { tests } = await readJson(path.join(checkout, 'source-map-spec-tests.json'), specSchema);
  const { maps } = (await runRecoveryAudit({ inputRoot: path.join(checkout, 'resources') }))
    .sourceMapReport;
  const statuses = new Map(maps.map(({ path: file, status }) => [file, status]));
  return ['valid', 'invalid'].map((expected) => {
    const cases = tests.filter(
      ({ sourceMapIsValid }) => sourceMapIsValid === (expected === 'valid'),
    );
    const missed = cases.filter(({ sourceMapFile }) => statuses.get(sourceMapFile) !== expected);
    const score = `${cases.length - missed.length} of ${cases.length}`;
    return [
      `${expected} maps reported as ${expected}`,
      score,
      missed.map(({ name }) => name).join(' '),
    ];
  });
}

export async function run([part, checkout]: string[]): Promise<void> {
  if (part && (part !== 'spec' || !checkout)) throw new Error('Give nothing, or spec <folder>.');
  console.log(formatTable(await (checkout ? spec(checkout) : withTemporaryFolder(exact))));
}
