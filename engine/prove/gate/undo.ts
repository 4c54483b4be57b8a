import { appendProgressSnapshot } from '../../inspect/progress/history.ts';
import type { ChangeResult } from '../../protocol/change.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { type UndoOptions, undoLastChange } from '../../workspace/undo.ts';

/** Reverses the latest change that is in effect, and moves the progress chart back with it. */
export async function undo(options: UndoOptions): Promise<ChangeResult> {
  const result = await undoLastChange(options);
  await appendProgressSnapshot(await openWorkspace(options.workspaceRoot), {
    entryId: result.entryId,
  });
  return result;
}
