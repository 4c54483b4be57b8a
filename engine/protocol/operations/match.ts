import { z } from 'zod';
import type { GatedChangeResult } from '../change.ts';
import { ASSUMPTION_NAMES, type MatchReport, type UnmatchedUnit } from '../match.ts';
import { OLD_AGAINST_NEW_SECONDS, type OldAgainstNewReport } from '../old-against-new.ts';
import { browserFields, operation, resultOf, workspaceField } from '../operation.ts';

export interface AcceptResult {
  readonly accepted: readonly UnmatchedUnit[];
  /** The match, with those units signed. */
  readonly report: MatchReport;
}

export const strictField = z.boolean().default(false).describe('fail on yellow too');

export const matchOperations = {
  match: operation({
    summary: 'Compare each function, style rule, page and asset of the build with the donor’s',
    command: { names: ['match'], positionals: ['workspace'] },
    input: z.object({ workspace: workspaceField, strict: strictField }),
    result: resultOf<MatchReport>(),
  }),
  'match.report': operation({
    summary: 'Read the latest match report, if it is about the candidate as it is now',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<MatchReport | null>(),
  }),
  'old-against-new': operation({
    summary: 'Call each unmatched function and its counterpart in the donor with the same inputs',
    command: { names: ['old-against-new'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      seconds: z
        .number()
        .positive()
        .max(86_400)
        .default(OLD_AGAINST_NEW_SECONDS)
        .describe('play no new step after this long'),
      strict: strictField,
      ...browserFields,
    }),
    result: resultOf<OldAgainstNewReport>(),
  }),
  'old-against-new.report': operation({
    summary: 'Read the latest report of old against new, if it is about the candidate as it is now',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<OldAgainstNewReport | null>(),
  }),
  accept: operation({
    summary: 'Sign the exact text of units that do not match, with a reason',
    command: { names: ['accept'], positionals: ['workspace', 'units'] },
    input: z.object({
      workspace: workspaceField,
      units: z.array(z.string()).min(1).describe('an id from `drydock match`, or <file>:<line>'),
      reason: z
        .string()
        .trim()
        .min(1)
        .meta({ description: 'why it may differ', valueName: 'text' }),
    }),
    result: resultOf<AcceptResult>(),
  }),
  refuse: operation({
    summary: 'Refuse assumptions of the match, so that what needs them no longer matches',
    command: { names: ['refuse'], positionals: ['workspace', 'assumptions'] },
    input: z.object({
      workspace: workspaceField,
      assumptions: z.array(z.enum(ASSUMPTION_NAMES)).min(1).describe('a name from `drydock match`'),
      grant: z.boolean().default(false).describe('grant them again'),
    }),
    result: resultOf<MatchReport>(),
  }),
  'take-back': operation({
    summary: 'Take back the changes that do not match the donor',
    command: { names: ['take-back'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      dryRun: z.boolean().default(false).describe('show the diff, and change nothing'),
      ...browserFields,
    }),
    result: resultOf<GatedChangeResult>(),
  }),
};
