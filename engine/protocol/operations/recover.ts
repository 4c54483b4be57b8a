import { z } from 'zod';
import type { ChangeResult } from '../change.ts';
import { operation, resultOf, workspaceField } from '../operation.ts';
import type { SavedRecovery, WorkspaceRecovery } from '../recover.ts';
import type { WorkspaceStateReport } from '../workspace-state.ts';

export const recoverOperations = {
  recover: operation({
    summary: 'Recover source files from the donor’s source maps into .lab/recover/',
    command: { names: ['recover'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      dryRun: z.boolean().optional().describe('report what would be recovered, and write nothing'),
      tsNocheck: z.boolean().optional().describe('start each recovered script with // @ts-nocheck'),
    }),
    result: resultOf<WorkspaceRecovery>(),
  }),
  'recover.saved': operation({
    summary: 'Read the reports of the latest recovery',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<SavedRecovery | null>(),
  }),
  'recover.promote': operation({
    summary: 'Copy recovered files into src/, as one change that undo reverses',
    command: { names: ['promote'], positionals: ['workspace', 'files'] },
    input: z.object({
      workspace: workspaceField,
      files: z.array(z.string().min(1)).min(1).describe('files or folders below recovered/'),
      overwrite: z.boolean().optional().describe('replace files in src/ that differ'),
    }),
    result: resultOf<ChangeResult>(),
  }),
  'recover.state': operation({
    summary: 'Describe a workspace’s structure and the names that must survive cleanup',
    command: { names: ['state-report'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      write: z.boolean().optional().describe('save it as workspace-state-report.json'),
    }),
    result: resultOf<WorkspaceStateReport>(),
  }),
};
