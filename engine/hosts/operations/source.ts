import type { sourceOperations } from '../../protocol/operations/source.ts';
import { editSource } from '../../workflows/source/edit.ts';
import { listSource, readSource } from '../../workflows/source/files.ts';
import { searchSource } from '../../workflows/source/search.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof sourceOperations> = {
  'source.tree': {
    run: ({ workspace, under }) => listSource({ workspaceRoot: workspace, under }),
  },
  'source.read': {
    run: ({ workspace, ...input }) => readSource({ workspaceRoot: workspace, ...input }),
  },
  'source.search': {
    run: ({ workspace, ...input }, job) =>
      searchSource({ workspaceRoot: workspace, ...input, ...job }),
  },
  'source.edit': {
    run: ({ workspace, ...input }, job) =>
      editSource({ workspaceRoot: workspace, ...input, ...job }),
  },
};
