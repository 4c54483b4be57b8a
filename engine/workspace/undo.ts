import { walkLedger } from './ledger/read.ts';
import type { ChangeResult } from '../protocol/change.ts';
import type { LedgerEntry, LedgerPhase } from '../protocol/ledger.ts';
import { DrydockError } from '../support/errors.ts';
import { sha256 } from '../support/hash.ts';
import { countOf } from '../support/text.ts';
import type { Workspace } from './layout.ts';
import { withWorkspaceLock } from './lock.ts';
import { openWorkspace } from './open.ts';
import { applyChange, loadVersions, readLiveFile } from './transaction.ts';

/** The changes that are in effect, newest first: neither undone nor themselves an undo. */
export async function* walkChangesInEffect({ root }: Workspace): AsyncGenerator<LedgerEntry> {
  const undone = new Set<string>();
  for await (const entry of walkLedger(root)) {
    if (entry.undoes) undone.add(entry.undoes);
    else if (entry.changeId && entry.changes && !undone.has(entry.id)) yield entry;
  }
}

export async function findUndoableChange(workspace: Workspace): Promise<LedgerEntry | undefined> {
  for await (const entry of walkChangesInEffect(workspace)) return entry;
  return undefined;
}

export interface UndoOptions {
  readonly workspaceRoot: string;
  /** The ledger entry of the change to reverse. If that is not the latest, nothing is undone. */
  readonly change?: string;
}

async function refuseOtherChange(workspace: Workspace, id: string): Promise<never> {
  const later: string[] = [];
  for await (const entry of walkChangesInEffect(workspace)) {
    if (entry.id === id) {
      const changes = countOf(later.length, 'later change');
      const message = `Nothing was undone. Undo the ${changes} first, starting with “${later[0]}”.`;
      throw new DrydockError('not-latest', message);
    }
    later.push(entry.summary);
  }
  throw new DrydockError(
    'nothing-to-undo',
    `Nothing was undone: ${id} is no change, or is undone already. See \`drydock ledger\`.`,
  );
}

/** Reverses the latest change that is in effect. Calling again goes one change further back. */
export async function undoLastChange(options: UndoOptions): Promise<ChangeResult> {
  const workspace = await openWorkspace(options.workspaceRoot);
  return withWorkspaceLock(workspace, async () => {
    const entry = await findUndoableChange(workspace);
    if (options.change !== undefined && options.change !== entry?.id) {
      await refuseOtherChange(workspace, options.change);
    }
    if (!entry?.changes) {
      throw new DrydockError('nothing-to-undo', `${workspace.root} has no change to undo.`);
    }
    for (const { path, before, after } of entry.changes) {
      const content = await readLiveFile(workspace, path);
      const current = content ? sha256(content) : null;
      if (current === after || current === before) continue;
      throw new DrydockError(
        'edited-since',
        `${path} was edited after “${entry.summary}”, and undo would lose that edit. ` +
          'Save your edit elsewhere, put the file back as it was, and undo again.',
      );
    }
    const undo = { summary: `Undo: ${entry.summary}`, phase: entry.phase as LedgerPhase };
    const edits = await loadVersions(workspace, entry.changes, 'before');
    return applyChange(workspace, { ...undo, edits, undoes: entry.id });
  });
}
