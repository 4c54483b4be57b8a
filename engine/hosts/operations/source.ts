import type { sourceOperations } from '../../protocol/operations/source.ts';
import { readDonorCode } from '../../workflows/source/donor.ts';
import { editSource } from '../../workflows/source/edit.ts';
import { listSource, readSource } from '../../workflows/source/files.ts';
import { findNextMangledName, outlineSource } from '../../workflows/source/outline.ts';
import { pairWithDonor } from '../../workflows/source/pairing.ts';
import { findReferences } from '../../workflows/source/references.ts';
import { searchSource } from '../../workflows/source/search.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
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
  'source.pair': {
    run: async ({ workspace }, job) => pairWithDonor(await inspectWorkspace(workspace), job),
  },
  'source.outline': {
    run: async ({ workspace, file }, job) =>
      outlineSource(await inspectWorkspace(workspace), file, job),
  },
  'source.donor': {
    run: async ({ workspace, ...part }, job) =>
      readDonorCode(await inspectWorkspace(workspace), part, job),
  },
  'source.references': {
    run: async ({ workspace, ...place }, job) =>
      findReferences(await inspectWorkspace(workspace), place, job),
  },
  'source.nextName': {
    run: async ({ workspace, ...place }, job) =>
      findNextMangledName(await inspectWorkspace(workspace), place, job),
  },
};
