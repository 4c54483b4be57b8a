import { observeWorkspace } from '../../browser/observe/run.ts';
import type { observeOperations } from '../../protocol/operations/observe.ts';
import { openWorkspace } from '../../workspace/open.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof observeOperations> = {
  observe: {
    run: async ({ workspace, ...options }, job) =>
      observeWorkspace(await openWorkspace(workspace), { ...options, ...job }),
    print: ({ text }) => text,
  },
};
