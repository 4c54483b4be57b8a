// The earlier states of a candidate that its ledger can give back.
import type { FileChangeRecord, LedgerEntry } from '../../protocol/ledger.ts';
import { sha256 } from '../../support/hash.ts';
import type { FileEdits } from '../../workspace/edits.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { readBlob } from '../../workspace/ledger/blobs.ts';
import { readLiveFile } from '../../workspace/transaction.ts';
import { walkChangesInEffect } from '../../workspace/undo.ts';

/** The changes that are in effect, newest first. */
export type History = readonly LedgerEntry[];

export async function readHistory(workspace: Workspace): Promise<History> {
  const history: LedgerEntry[] = [];
  for await (const entry of walkChangesInEffect(workspace)) history.push(entry);
  return history;
}

function filesOf(history: History): FileChangeRecord[] {
  return history.flatMap(({ changes = [] }) => changes);
}

export function isInHistory(history: History, file: string): boolean {
  return filesOf(history).some(({ path }) => path === file);
}

/** The hashes that a file has had before its text of today, newest first. Null is no file. */
export async function earlierVersions(
  workspace: Workspace,
  history: History,
  file: string,
): Promise<(string | null)[]> {
  const live = await readLiveFile(workspace, file);
  const records = filesOf(history).filter(({ path }) => path === file);
  const versions = new Set([...records.flatMap(({ after, before }) => [after, before]), null]);
  versions.delete(live ? sha256(live) : null);
  return [...versions];
}

export async function editsTo(
  { root }: Workspace,
  versions: Iterable<readonly [string, string | null]>,
): Promise<FileEdits> {
  const edits = new Map<string, Buffer | null>();
  for (const [file, hash] of versions)
    edits.set(file, hash === null ? null : await readBlob(root, hash));
  return edits;
}

/** Each file that the ledger knows, as it was before the `count` newest changes. */
export function versionsBefore(history: History, count: number): Map<string, string | null> {
  const versions = new Map<string, string | null>();
  for (const { path, after } of filesOf(history.slice(count)).reverse()) versions.set(path, after);
  const undone = new Map(
    filesOf(history.slice(0, count)).map(({ path, before }) => [path, before]),
  );
  return new Map([...undone, ...versions]);
}
