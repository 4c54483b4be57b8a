// Builds apps whose source is known, restores them without maps, and compares with the source.
// npm run bench -- known [--no-peers] [--explore] [--kept] [<app> …]
import path from 'node:path';
import { parseArgs } from 'node:util';
import type { RestoreReport } from '../../engine/protocol/operations/restore.ts';
import { messageOf } from '../../engine/support/errors.ts';
import { removeTree } from '../../engine/support/files.ts';
import { sha256OfJson, hexOf } from '../../engine/support/hash.ts';
import { formatTable } from '../../engine/support/text.ts';
import { loadRestoreReport } from '../../engine/workflows/restore/progress.ts';
import { restore } from '../../engine/workflows/restore/restore.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import {
  type Vocabulary,
  formatFound,
  restoredVocabulary,
  sourceVocabulary,
} from '../corpus/likeness.ts';
import { PEERS, peerResult } from '../corpus/peers.ts';
import { KNOWN_APPS, knownApp } from '../support/known.ts';
import { BENCH_CACHE } from '../support/packages.ts';
import { countMarks } from './marks.ts';

const OPTIONS = {
  peers: { type: 'boolean', default: true },
  explore: { type: 'boolean', default: false },
  /** Use the workspace of an earlier run, where there is one. */
  kept: { type: 'boolean', default: false },
} as const;

const HEAD = [
  'App',
  'Tool',
  'Verdict',
  'Matched',
  'Marks',
  'Own kB',
  'Files',
  'File names',
  'Names',
];

interface Measures extends Vocabulary {
  readonly marks: number;
}

async function measure(root: string): Promise<Measures> {
  return { ...(await restoredVocabulary(root)), marks: (await countMarks(root)).all };
}

function sizeCells({ bytes, fileNames }: Vocabulary): string[] {
  return [(bytes / 1000).toFixed(0), String(fileNames.length)];
}

function cellsOf(source: Vocabulary, found: Measures | undefined): string[] {
  if (!found) return [];
  return [
    String(found.marks),
    ...sizeCells(found),
    formatFound(source.fileNames, found.fileNames),
    formatFound(source.names, found.names),
  ];
}

function shareMatched({ match }: RestoreReport): string {
  if (!match) return '-';
  const { matched, total } = match.functions;
  // Rounded down, so that 100% means all.
  return `${Math.floor((1000 * matched) / total) / 10}% of ${total}`;
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
    allowNegative: true,
  });
  const rows = [HEAD];
  for (const name of positionals.length > 0 ? positionals : KNOWN_APPS) {
    const app = await knownApp(name);
    const source = await sourceVocabulary(app.source);
    rows.push([name, 'source', '-', '-', '-', ...sizeCells(source)]);
    const workspaceRoot = path.join(BENCH_CACHE, 'known', name);
    try {
      console.error(`${name}: restoring into ${workspaceRoot}`);
      const kept =
        values.kept && (await openWorkspace(workspaceRoot).then(loadRestoreReport, () => null));
      if (!kept) await removeTree(workspaceRoot);
      const report =
        kept || (await restore({ input: app.dist, workspaceRoot, explore: values.explore }));
      const cells = cellsOf(source, await measure(workspaceRoot));
      rows.push(['', 'Drydock', report.verdict, shareMatched(report), ...cells]);
      if (report.verdict !== 'green') process.exitCode = 1;
    } catch (error) {
      rows.push(['', 'Drydock', 'failed']);
      console.error(`${name}: ${messageOf(error)}`);
      process.exitCode = 1;
    }
    const key = `known-${name}-${hexOf(sha256OfJson(source)).slice(0, 8)}`;
    for (const peer of values.peers ? PEERS : []) {
      const { runs, measures } = await peerResult(peer, key, { folder: app.dist, measure });
      rows.push(['', peer, runs, '-', ...cellsOf(source, measures)]);
    }
  }
  console.log(formatTable(rows));
}
