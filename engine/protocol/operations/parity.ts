import { z } from 'zod';
import type { GateReport } from '../change.ts';
import { browserFields, operation, resultOf, workspaceField } from '../operation.ts';
import type { ParityReport } from '../parity.ts';
import {
  EXPLORE_BUDGET,
  SEARCH_BUDGET,
  type Scenario,
  type Step,
  stepSchema,
} from '../scenario.ts';
import { strictField } from './match.ts';

export interface ExploreResult {
  readonly scenario: Scenario;
  /** Workspace-relative. */
  readonly file: string;
  readonly states: number;
  /** Actions that were tried and left out, with the reason. */
  readonly leftOut: readonly string[];
  readonly stepsTried: number;
  /** The time ended it, so the same seed may go further another time. */
  readonly ranOutOfTime: boolean;
}

export type ImportResult = Pick<ExploreResult, 'scenario' | 'file' | 'states' | 'leftOut'>;

/** The donor as it looks now in a recording, with the steps so far. */
export interface RecorderFrame {
  readonly recordingId: string;
  /** A base64 JPEG of the viewport. */
  readonly picture: string;
  readonly steps: readonly Step[];
}

const recordingId = z.string();
const seed = z.number().int().default(1).describe('the seed of the choices');
const MAX_STEPS_TRIED = 5000;

export const parityOperations = {
  parity: operation({
    summary: 'Compare the candidate with the donor in a real browser',
    command: { names: ['parity'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      scenario: z
        .array(z.string())
        .optional()
        .meta({ description: 'run only this scenario', valueName: 'name' }),
      cache: z.boolean().default(true).describe('run the donor again, whatever is cached'),
      ...browserFields,
    }),
    result: resultOf<ParityReport>(),
  }),
  'parity.report': operation({
    summary: 'Read a parity report; without a run id, the latest of the live candidate',
    input: z.object({ workspace: workspaceField, runId: z.string().optional() }),
    result: resultOf<ParityReport | null>(),
  }),
  gate: operation({
    summary: 'Run verify, equiv, match and parity, as for every change',
    command: { names: ['gate'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      strict: strictField,
      searchSteps: z
        .number()
        .int()
        .min(0)
        .max(MAX_STEPS_TRIED)
        .default(SEARCH_BUDGET.steps)
        .describe('the most steps to try in the search for a difference; 0 turns it off'),
      searchSeconds: z
        .number()
        .positive()
        .default(SEARCH_BUDGET.seconds)
        .describe('the search tries no more after this long'),
      seed,
      cache: z
        .boolean()
        .default(true)
        .describe('play the page again, whatever has been played before'),
      ...browserFields,
    }),
    result: resultOf<GateReport>(),
  }),
  'scenario.list': operation({
    summary: 'List the scenarios of a workspace',
    command: { names: ['scenarios'], positionals: ['workspace'] },
    input: z.object({ workspace: workspaceField }),
    result: resultOf<{ readonly scenarios: readonly Scenario[] }>(),
  }),
  explore: operation({
    summary: 'Use the donor as a visitor would, and save that as a scenario',
    command: { names: ['explore'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      name: z.string().default('explored').describe('the name of the scenario'),
      actions: z
        .number()
        .int()
        .min(1)
        .max(MAX_STEPS_TRIED)
        .default(EXPLORE_BUDGET.steps)
        .describe('the most steps to try'),
      seconds: z
        .number()
        .positive()
        .default(EXPLORE_BUDGET.seconds)
        .describe('try no more after this long'),
      seed,
      ...browserFields,
    }),
    result: resultOf<ExploreResult>(),
  }),
  'scenario.import': operation({
    summary: 'Add a scenario from a JSON file of Chrome’s Recorder, or one that a search found',
    command: { names: ['import-scenario'], positionals: ['workspace', 'file'] },
    input: z.object({
      workspace: workspaceField,
      file: z.string().min(1).describe('the JSON file'),
      name: z.string().optional().describe('the name of the scenario (default: that of the file)'),
      ...browserFields,
    }),
    result: resultOf<ImportResult>(),
  }),
  'recorder.start': operation({
    summary: 'Open the donor in a live page, to record a scenario',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<RecorderFrame>(),
  }),
  'recorder.act': operation({
    summary: 'Perform and record one step; points on controls are saved as selectors',
    input: z.object({ recordingId, step: stepSchema }),
    result: resultOf<RecorderFrame>(),
  }),
  'recorder.stop': operation({
    summary: 'End a recording, and save it when a name is given',
    input: z.object({ recordingId, saveAs: z.string().optional() }),
    result: resultOf<{ readonly file: string | null }>(),
  }),
};
