// Restores real apps, fetched by pinned version, and prints the table.
// npm run corpus [-- --no-peers] [--no-fetch-vendors] [--kept] [<app> …]
import path from 'node:path';
import { parseArgs } from 'node:util';
import { formatShareRan } from '../../engine/protocol/coverage.ts';
import type { RestoreReport } from '../../engine/protocol/operations/restore.ts';
import { loadRestoreReport } from '../../engine/workflows/restore/progress.ts';
import { restore } from '../../engine/workflows/restore/restore.ts';
import { messageOf } from '../../engine/support/errors.ts';
import { removeTree } from '../../engine/support/files.ts';
import { formatTable } from '../../engine/support/text.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { PEERS, peerResult } from '../corpus/peers.ts';
import { READABILITY_HEAD, measureReadability, readabilityCells } from '../corpus/readability.ts';
import { corpusApp, listCorpus } from '../support/corpus.ts';
import { BENCH_CACHE } from '../support/packages.ts';

const OPTIONS = {
  peers: { type: 'boolean', default: true },
  'fetch-vendors': { type: 'boolean', default: true },
  /** Use the workspace of an earlier run, where there is one. */
  kept: { type: 'boolean', default: false },
} as const;

const ALWAYS_KEPT = ['intake', 'seed', 'explore', 'characterize', 'hand-over', 'gate'];

async function restoreApp(
  app: string,
  fetchVendors: boolean,
  useKept: boolean,
): Promise<RestoreReport> {
  const workspaceRoot = path.join(BENCH_CACHE, 'restored', app);
  const kept = useKept && (await openWorkspace(workspaceRoot).then(loadRestoreReport, () => null));
  if (kept) return kept;
  const { folder, open } = await corpusApp(app);
  await removeTree(workspaceRoot);
  const onProgress = ({ step, message }: { step: string; message: string }): void => {
    if (message === 'Starting') console.error(`${app}: ${step}`);
  };
  return restore({ input: folder, workspaceRoot, open, fetchVendors, onProgress });
}

async function rowOf(app: string, report: RestoreReport): Promise<string[]> {
  const { verdict, steps, match, coverage, durationMs, workspaceRoot } = report;
  const kept = steps.filter(
    ({ name, outcome }) => outcome === 'kept' && !ALWAYS_KEPT.includes(name),
  );
  const ran = coverage ? formatShareRan(coverage) : '-';
  const cells = readabilityCells(await measureReadability(await openWorkspace(workspaceRoot)));
  const seconds = (durationMs / 1000).toFixed(0);
  const { matched = 0, sourced = 0, total = 0 } = match?.functions ?? {};
  const proved = `${matched} + ${sourced} of ${total}`;
  return [
    app,
    'Drydock',
    verdict,
    proved,
    ran,
    ...cells,
    seconds,
    kept.map(({ name }) => name).join(' '),
  ];
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
    allowNegative: true,
  });
  const apps =
    positionals.length > 0
      ? positionals
      : ['sample', ...(await listCorpus()).map(({ name }) => name)];
  const rows = [
    [
      'App',
      'Tool',
      'Verdict',
      'Matched + sourced',
      'Coverage',
      ...READABILITY_HEAD,
      'Seconds',
      'Steps kept',
    ],
  ];
  for (const app of apps) {
    try {
      const report = await restoreApp(app, values['fetch-vendors'], values.kept);
      rows.push(await rowOf(app, report));
      if (report.verdict !== 'green') process.exitCode = 1;
    } catch (error) {
      rows.push([app, 'Drydock', 'failed']);
      console.error(`${app}: ${messageOf(error)}`);
      process.exitCode = 1;
    }
    for (const peer of values.peers ? PEERS : []) {
      const { readability, runs, seconds } = await peerResult(peer, app);
      rows.push(['', peer, runs, '-', '-', ...readabilityCells(readability), seconds.toFixed(0)]);
    }
  }
  console.log(formatTable(rows));
}
