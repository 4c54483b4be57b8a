// npm run bench -- recover [speed | exact | spec <folder>]: recover's time beside `wakaru extract`,
// its output against the maps, and its verdicts on a checkout of tc39/source-map-tests.
import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { RECOVERED_FOLDER } from '../../engine/protocol/recover.ts';
import { runRecoveryAudit, runWorkspaceRecovery } from '../../engine/recover/index.ts';
import { listFiles } from '../../engine/support/files.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { readJson } from '../../engine/support/json.ts';
import { formatTable } from '../../engine/support/text.ts';
import { corpusApp } from '../support/corpus.ts';
import {
  alternate,
  median,
  timeDrydock,
  timeNode,
  withTemporaryFolder,
} from '../support/side-by-side.ts';

const ROUNDS = 7;

async function initWorkspace(app: string, workspace: string): Promise<string> {
  await timeDrydock(['init', (await corpusApp(app)).folder, workspace]);
  return workspace;
}

async function speed(folder: string): Promise<string[][]> {
  const map = path.join((await corpusApp('molstar')).folder, 'molstar.js.map');
  const launcher = await fs.realpath(path.join(PACKAGE_ROOT, 'node_modules', '.bin', 'wakaru'));
  let made = 0;
  const fresh = (): string => path.join(folder, String(made++));
  const samples = await alternate(ROUNDS, {
    recover: async () => timeDrydock(['recover', await initWorkspace('molstar', fresh())]),
    wakaru: () => timeNode([launcher, 'extract', map, '--output', fresh()]),
  });
  const ours = median(samples.recover.map(({ milliseconds }) => milliseconds));
  const theirs = median(samples.wakaru.map(({ milliseconds }) => milliseconds));
  return [
    ['drydock recover', `${ours.toFixed(0)} ms`],
    ['wakaru extract', `${theirs.toFixed(0)} ms`],
    ['recover ÷ wakaru', (ours / theirs).toFixed(2)],
  ];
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
  if (part === 'spec' && checkout) return console.log(formatTable(await spec(checkout)));
  const chosen = Object.entries({ speed, exact }).filter(([name]) => !part || name === part);
  if (chosen.length === 0) throw new Error('Choose from speed, exact and spec <folder>.');
  for (const [, measure] of chosen) console.log(formatTable(await withTemporaryFolder(measure)));
}
