import { z } from 'zod';
import {
  type FileVersions,
  MERGE_MODES,
  type MergeResult,
  type PackedReturn,
  type PlanReview,
  type PlanSummary,
  type WrittenManifest,
} from '../merge.ts';
import { browserFields, operation, resultOf, textField, workspaceField } from '../operation.ts';

const mode = z.enum([...MERGE_MODES, 'auto']);
const planId = z.string().min(1).describe('the id of the plan');

function flag(description: string) {
  return z.boolean().default(false).describe(description);
}

const decideFields = {
  apply: flag('change the workspace if the gate passes'),
  parity: z.boolean().default(true).describe('leave parity out of the gate'),
  strict: flag('reject the merge if the gate is yellow, too'),
  exclude: z
    .array(z.string())
    .optional()
    .meta({ description: 'a file or folder of the plan to leave out', valueName: 'path' }),
  approveConfig: z.array(z.string()).optional().meta({
    description: 'returned build config that you have read, and that may run',
    valueName: 'files',
    commaSeparated: true,
  }),
  ...browserFields,
};

export const mergeOperations = {
  'merge.returns': operation({
    summary: 'Plan returned zips, try them in the gate, and apply them',
    command: { names: ['merge', 'vendor merge-returns'], positionals: ['workspace', 'returns'] },
    input: z.object({
      workspace: workspaceField,
      returns: z.array(z.string()).optional().describe('the zips (default: those in returns/)'),
      mode: mode
        .default('anchored')
        .describe('anchored takes returns made from a pack; overlay takes plain trees'),
      returnsDir: textField('a folder of zips, merged in name order'),
      showPlan: flag('print the plan, and run nothing'),
      plan: z.string().optional().meta({ description: 'use this reviewed plan', valueName: 'id' }),
      ...decideFields,
      equivBaseline: textField('the symbol baseline, inside the workspace or outside it'),
      equivFixtures: textField('the replay fixtures, inside the workspace or outside it'),
      autoNormalize: z
        .boolean()
        .default(true)
        .describe('overlay only: strip nothing, and take the returned cleanup-*.json'),
      rejectOnForbidden: flag('overlay only: reject forbidden paths rather than strip them'),
      writeManifestOnly: flag('write .ushman/handoff-manifest.json, and merge nothing'),
    }),
    result: resultOf<MergeResult | WrittenManifest>(),
  }),
  'merge.plan': operation({
    summary: 'Make a plan to review',
    input: z.object({
      workspace: workspaceField,
      returns: z.array(z.string()).min(1),
      mode: mode.default('auto'),
    }),
    result: resultOf<PlanReview>(),
  }),
  'merge.decide': operation({
    summary: 'Try a reviewed plan in the gate, and apply it if asked',
    input: z.object({ workspace: workspaceField, planId, ...decideFields }),
    result: resultOf<MergeResult>(),
  }),
  'merge.list': operation({
    summary: 'List the merge plans, newest first',
    command: { names: ['merge list'], positionals: ['workspace'] },
    input: z.object({ workspace: workspaceField }),
    result: resultOf<{ readonly plans: readonly PlanSummary[] }>(),
  }),
  'merge.review': operation({
    summary: 'Read a merge plan',
    input: z.object({ workspace: workspaceField, planId }),
    result: resultOf<PlanReview>(),
  }),
  'merge.file': operation({
    summary: 'Read both versions of a planned file',
    input: z.object({ workspace: workspaceField, planId, path: z.string() }),
    result: resultOf<FileVersions>(),
  }),
  'merge.reject': operation({
    summary: 'Reject a plan, with a note for the ledger',
    command: { names: ['merge reject'], positionals: ['workspace', 'planId', 'note'] },
    input: z.object({
      workspace: workspaceField,
      planId,
      note: z.string().trim().min(1).max(10_000).describe('why'),
    }),
    result: resultOf<MergeResult>(),
  }),
  'merge.writeManifest': operation({
    summary: 'Write the hashes of the candidate to .ushman/handoff-manifest.json',
    command: { names: ['vendor manifest write'], positionals: ['workspace'] },
    input: z.object({ workspace: workspaceField }),
    result: resultOf<WrittenManifest>(),
  }),
  'merge.packReturn': operation({
    summary: 'Make a return from an edited pack',
    command: { names: ['pack-return', 'vendor pack-return'], positionals: ['folder'] },
    input: z.object({
      folder: z.string().min(1).describe('the unpacked pack'),
      out: textField('the zip to write (default: <folder>-return.zip)'),
    }),
    result: resultOf<PackedReturn>(),
  }),
};
