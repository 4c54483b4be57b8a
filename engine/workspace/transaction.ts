import fs from 'node:fs/promises';
import { z } from 'zod';
import { appendEntry, newRunId } from './ledger/append.ts';
import { readBlob, writeBlob } from './ledger/blobs.ts';
import { walkLedger } from './ledger/read.ts';
import type { ChangeResult } from '../protocol/change.ts';
import {
  type FileChangeRecord,
  type LedgerPhase,
  type SymbolChanges,
  fileChangeSchema,
} from '../protocol/ledger.ts';
import { FILE_CONCURRENCY, mapLimit } from '../support/concurrency.ts';
import { DrydockError, codeOf } from '../support/errors.ts';
import { exists, statIfExists } from '../support/files.ts';
import { sha256 } from '../support/hash.ts';
import { readJsonIfExists, writeJson } from '../support/json.ts';
import { type FileEdits, checkEditablePath, removeAbandonedWrites, writeEdits } from './edits.ts';
import { type Workspace, workspacePath } from './layout.ts';
import { holdsWorkspaceLock, withWorkspaceLock } from './lock.ts';

export interface Change extends SymbolChanges {
  readonly summary: string;
  readonly phase: LedgerPhase;
  readonly edits: FileEdits;
  readonly details?: Record<string, unknown>;
  readonly runId?: string;
  readonly undoes?: string;
}

const journalSchema = z.looseObject({
  schemaVersion: z.literal('drydock-transaction/v1'),
  changeId: z.string(),
  phase: z.string(),
  startedAt: z.string(),
  changes: z.array(fileChangeSchema),
});

type Journal = z.infer<typeof journalSchema>;

function journalFile(workspace: Workspace): string {
  return workspacePath(workspace, '.lab', 'transaction.json');
}

/**
 * The one way that the candidate changes. Both versions of each file are stored, then a journal
 * is written, then the files. The ledger entry is the commit: without it, recovery rolls back.
 * `requireUnedited` is called once the old versions are stored, so that no edit falls in between.
 */
export function applyChange(
  workspace: Workspace,
  change: Change,
  requireUnedited?: () => Promise<void>,
): Promise<ChangeResult> {
  return withWorkspaceLock(workspace, async () => {
    await settleJournal(workspace);
    const { edits, ...entryFields } = change;
    const changes = await storeVersions(workspace, edits);
    await requireUnedited?.();
    const files = changes.map(({ path }) => path);
    // An undo is recorded even when the files are back already, or it could never be passed.
    if (changes.length === 0 && !change.undoes) {
      return { entryId: null, summary: change.summary, files };
    }

    const journal: Journal = {
      schemaVersion: 'drydock-transaction/v1',
      changeId: newRunId(),
      phase: change.phase,
      startedAt: new Date().toISOString(),
      changes,
    };
    await writeJson(journalFile(workspace), journal, { durable: true });
    const stored = new Map(changes.map(({ path, before }) => [path, before]));
    const touched = new Set<string>();
    // The lock does not keep an editor out, and storing and flushing take a while.
    const lookAgain = async (file: string): Promise<void> => {
      const live = await readLiveFile(workspace, file);
      if (!live || sha256(live) === stored.get(file)) return void touched.add(file);
      throw new DrydockError(
        'edited-since',
        `${file} was edited while “${change.summary}” was being written, so that was not applied. Run it again.`,
      );
    };
    try {
      const versions = await loadVersions(workspace, changes, 'after');
      await writeEdits(workspace.root, versions, true, lookAgain);
      const entry = await appendEntry(workspace.root, {
        kind: 'change-log',
        ...entryFields,
        changeId: journal.changeId,
        changes,
      });
      await fs.rm(journalFile(workspace));
      return { entryId: entry.id, summary: change.summary, files };
    } catch (error) {
      // If this fails too, the journal stays, and the next open rolls back.
      await settleJournal(workspace, touched).catch(() => undefined);
      throw error;
    }
  });
}

/** The content of a live file, or undefined where there is no file at that path. */
export async function readLiveFile(
  workspace: Workspace,
  file: string,
): Promise<Buffer | undefined> {
  const target = workspacePath(workspace, file);
  return (await statIfExists(target))?.isFile() ? fs.readFile(target) : undefined;
}

async function storeVersions(workspace: Workspace, edits: FileEdits): Promise<FileChangeRecord[]> {
  const { root } = workspace;
  const records = await mapLimit([...edits], FILE_CONCURRENCY, async ([file, content]) => {
    const path = await checkEditablePath(root, file);
    const before = await readLiveFile(workspace, path);
    const after = content === null ? undefined : Buffer.from(content);
    if (before && after ? before.equals(after) : before === after) return [];
    return [
      {
        path,
        before: before ? await writeBlob(root, before) : null,
        after: after ? await writeBlob(root, after) : null,
      },
    ];
  });
  return records.flat();
}

export async function loadVersions(
  { root }: Workspace,
  changes: readonly FileChangeRecord[],
  side: 'before' | 'after',
): Promise<FileEdits> {
  const edits = await mapLimit(changes, FILE_CONCURRENCY, async (change) => {
    const hash = change[side];
    const file = await checkEditablePath(root, change.path);
    return [file, hash === null ? null : await readBlob(root, hash)] as const;
  });
  return new Map(edits);
}

/** Rolls back after a crash. A journal whose writer is still at work is left to it. */
export async function recoverIfInterrupted(workspace: Workspace): Promise<void> {
  if (holdsWorkspaceLock(workspace) || !(await exists(journalFile(workspace)))) return;
  try {
    await withWorkspaceLock(workspace, () => settleJournal(workspace), 0);
  } catch (error) {
    if (codeOf(error) !== 'locked') throw error;
  }
}

/** `touched` is known while the writer lives. The other files are as their editor left them. */
async function settleJournal(workspace: Workspace, touched?: ReadonlySet<string>): Promise<void> {
  const journal = await readJsonIfExists(journalFile(workspace), journalSchema);
  if (!journal) return;
  if (await isCommitted(workspace, journal)) return fs.rm(journalFile(workspace));

  const changes = journal.changes.filter(({ path }) => touched?.has(path) ?? true);
  const files = changes.map(({ path }) => path);
  // Someone may have edited a file since the crash, so what is there now is kept as a blob.
  const originals = await loadVersions(workspace, changes, 'before');
  const found = await storeVersions(workspace, originals);
  await removeAbandonedWrites(workspace.root, files);
  await writeEdits(workspace.root, originals, true);
  await fs.rm(journalFile(workspace));
  await appendEntry(workspace.root, {
    kind: 'note',
    subkind: 'automation',
    phase: journal.phase as LedgerPhase,
    summary: 'Rolled back a change that was cut short',
    details: { changeId: journal.changeId, replaced: found },
  });
}

async function isCommitted({ root }: Workspace, journal: Journal): Promise<boolean> {
  for await (const entry of walkLedger(root, journal.phase)) {
    if (entry.changeId === journal.changeId) return true;
    if (entry.ts < journal.startedAt) break;
  }
  return false;
}
