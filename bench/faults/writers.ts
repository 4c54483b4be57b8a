import { generateCleanupRound } from '../../engine/cleanup/rounds.ts';
import { emitBaseline } from '../../engine/equiv/baseline.ts';
import { undo } from '../../engine/gate/undo.ts';
import { recoverWorkspace } from '../../engine/recover/run.ts';
import type { Workspace } from '../../engine/workspace/layout.ts';
import { addLedgerNote } from '../../engine/workspace/ledger-access.ts';
import { applyChange } from '../../engine/workspace/transaction.ts';

/** Several files that a change must take from one version to the other all together. */
export function versionOfFiles(version: string): Map<string, string | null> {
  return new Map([
    ['src/one.js', `export const one = '${version}';\n`],
    ['src/deep/two.js', `export const two = '${version}';\n`],
    ['src/only-in-a.js', version === 'a' ? 'export {};\n' : null],
    ['public/only-in-b/data.txt', version === 'b' ? 'data' : null],
  ]);
}

function change(workspace: Workspace, version: string): Promise<unknown> {
  return applyChange(workspace, {
    summary: `To ${version}`,
    phase: 'cleanup',
    edits: versionOfFiles(version),
  });
}

/** What writes to a workspace and needs no browser. Merges and captures have kill tests of their own. */
export const WRITERS: Record<string, (workspace: Workspace) => Promise<unknown>> = {
  change: async (workspace) => {
    await change(workspace, 'b');
    await change(workspace, 'a');
  },
  undo: async (workspace) => {
    await change(workspace, 'a');
    await change(workspace, 'b');
    await undo({ workspaceRoot: workspace.root });
  },
  note: ({ root }) => addLedgerNote({ workspaceRoot: root, text: 'A note' }),
  recover: (workspace) => recoverWorkspace(workspace),
  baseline: (workspace) => emitBaseline(workspace),
  briefs: ({ root }) => generateCleanupRound({ workspaceRoot: root }),
};
