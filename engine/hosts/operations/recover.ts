import type { recoverOperations } from '../../protocol/operations/recover.ts';
import { promoteRecovered } from '../../inspect/recover/promote.ts';
import { renderRecovery } from '../../inspect/recover/render.ts';
import { runWorkspaceRecovery } from '../../inspect/recover/run.ts';
import { readSavedRecovery } from '../../inspect/recover/saved.ts';
import { countOf } from '../../support/text.ts';
import { inspectWorkspace, openWorkspace } from '../../workspace/open.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof recoverOperations> = {
  recover: {
    run: ({ workspace, ...options }, job) =>
      runWorkspaceRecovery({ workspaceRoot: workspace, ...options, ...job }),
    print: renderRecovery,
  },
  'recover.saved': {
    run: async ({ workspace }) => readSavedRecovery(await inspectWorkspace(workspace)),
  },
  'recover.promote': {
    run: async ({ workspace, ...options }) =>
      promoteRecovered(await openWorkspace(workspace), options),
    print: ({ files }) =>
      files.length === 0
        ? 'src/ has these files already.'
        : `Promoted ${countOf(files.length, 'file')} into src/. \`drydock undo\` reverses it.`,
  },
  'recover.state': {
    async run({ workspace, write }, job) {
      const { collectWorkspaceState } = await import('../../inspect/recover/state/collect.ts');
      return collectWorkspaceState(await inspectWorkspace(workspace), { ...job, write });
    },
  },
};
