import path from 'node:path';
import { walkLedger } from '../../engine/workspace/ledger/read.ts';
import { exists } from '../../engine/support/files.ts';
import { runProgram } from '../../engine/support/processes.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { hashCandidate } from '../../engine/workspace/tree.ts';
import { undoLastChange } from '../../engine/workspace/undo.ts';
import { type Place, requireCommand } from './command.ts';
import type { Writer } from './writers.ts';

/** What a writer does when nothing goes wrong. */
export interface Rehearsal extends Writer {
  readonly writes: number;
  readonly milliseconds: number;
  readonly addedKilobytes: number;
  /** The candidate's hash before the command, and after each whole change that it makes. */
  readonly trees: ReadonlySet<string>;
}

async function kilobytesIn(folder: string): Promise<number> {
  return Number.parseInt((await runProgram('du', ['-sk', folder])).stdout, 10);
}

async function treeOf(root: string): Promise<string> {
  return hashCandidate(await openWorkspace(root));
}

/** A restore makes many changes, and the trees between them are found by undoing each. */
async function treesSince(root: string, since: string): Promise<string[]> {
  let changes = 0;
  for await (const { ts, changeId, undoes } of walkLedger(root)) {
    if (ts >= since && changeId && !undoes) changes++;
  }
  const trees = [await treeOf(root)];
  while (trees.length <= changes) {
    await undoLastChange({ workspaceRoot: root });
    trees.push(await treeOf(root));
  }
  return trees;
}

export async function rehearse(place: Place, writer: Writer): Promise<Rehearsal> {
  const root = path.join(place.folder, writer.workspace);
  const before = (await exists(root)) ? [await treeOf(root)] : [];
  const kilobytes = await kilobytesIn(place.folder);
  const startedAt = new Date();
  const output = await requireCommand(place, writer.line, { killAtWrite: 0 });
  const milliseconds = Date.now() - startedAt.getTime();
  const writes = Number(/Writes: (\d+)/.exec(output)?.[1]);
  if (!writes) throw new Error(`drydock ${writer.line} writes nothing, so no fault can hit it.`);
  const addedKilobytes = (await kilobytesIn(place.folder)) - kilobytes;
  const trees = new Set([...before, ...(await treesSince(root, startedAt.toISOString()))]);
  return { ...writer, writes, milliseconds, addedKilobytes, trees };
}
