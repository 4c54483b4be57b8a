import path from 'node:path';
import { walkLedger } from '../../engine/workspace/ledger/read.ts';
import { exists, isAbandonedWrite, listFiles, unlessMissing } from '../../engine/support/files.ts';
import { runProgram } from '../../engine/support/processes.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import {
  fingerprintOf,
  hashCandidate,
  hashFiles,
  listCandidateFiles,
} from '../../engine/workspace/tree.ts';
import { LAYOUT } from '../../engine/workspace/layout.ts';
import { RECORDING_FOLDER } from '../../engine/workspace/recording.ts';
import { type Place, startCommand } from './command.ts';
import type { Writer } from './writers.ts';

/** What a writer does when nothing goes wrong. */
export interface Rehearsal extends Writer {
  readonly writes: number;
  /** From its first write to its end. */
  readonly milliseconds: number;
  readonly addedKilobytes: number;
  /** The candidate's hash before the command, and after each whole change that it makes. */
  readonly trees: ReadonlySet<string>;
  readonly finalTree: string;
  /** The ids in the ledger before the command. */
  readonly entries: readonly string[];
  /** What `hashOriginals` gives after it. */
  readonly originals: string;
}

async function kilobytesIn(folder: string): Promise<number> {
  return Number.parseInt((await runProgram('du', ['-sk', folder])).stdout, 10);
}

async function treeOf(root: string): Promise<string> {
  return hashCandidate(await openWorkspace(root));
}

/** A restore makes many changes. The trees between them follow from the hashes in the ledger. */
async function treesSince(root: string, since: string): Promise<string[]> {
  const files = await listCandidateFiles({ candidateRoot: root });
  const hashes = { ...(await hashFiles(root, files)) };
  const trees = [fingerprintOf(hashes)];
  for await (const { ts, changes = [] } of walkLedger(root)) {
    if (ts < since) break;
    for (const { path: file, before } of changes) {
      if (before === null) delete hashes[file];
      else if (file !== 'README.md' && !file.startsWith('.lab/')) hashes[file] = before;
    }
    trees.push(fingerprintOf(hashes));
  }
  return trees;
}

export async function listEntries(root: string): Promise<string[]> {
  const ids: string[] = [];
  for await (const { id } of walkLedger(root)) ids.push(id);
  return ids;
}

/** One hash of what no command can make again: the donor, and a recorded server's answers. */
export async function hashOriginals(root: string): Promise<string> {
  const files: string[] = [];
  for (const folder of [LAYOUT.donor, `${RECORDING_FOLDER}/bodies`]) {
    const found = (await unlessMissing(listFiles(path.join(root, folder)))) ?? [];
    files.push(
      ...found.filter((file) => !isAbandonedWrite(file)).map((file) => `${folder}/${file}`),
    );
  }
  return fingerprintOf(await hashFiles(root, files));
}

export async function rehearse(place: Place, writer: Writer): Promise<Rehearsal> {
  const root = path.join(place.folder, writer.workspace);
  const before = (await exists(root)) ? [await treeOf(root)] : [];
  const entries = await listEntries(root);
  const kilobytes = await kilobytesIn(place.folder);
  const since = new Date().toISOString();
  const { writing, ended } = await startCommand(place, writer.line, { killAtWrite: 0 });
  await writing;
  const startedAt = Date.now();
  const { exitCode, output } = await ended;
  const milliseconds = Date.now() - startedAt;
  if (exitCode !== 0) throw new Error(`It fails with no fault: ${output.slice(-1000)}`);
  const writes = Number([...output.matchAll(/Writes: (\d+)/g)].at(-1)?.[1]);
  if (!writes) throw new Error('It writes nothing, so no fault can hit it.');
  const addedKilobytes = (await kilobytesIn(place.folder)) - kilobytes;
  const originals = await hashOriginals(root);
  const trees = new Set([...before, ...(await treesSince(root, since))]);
  const finalTree = await treeOf(root);
  return { ...writer, writes, milliseconds, addedKilobytes, trees, finalTree, entries, originals };
}
