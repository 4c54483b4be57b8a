import { z } from 'zod';
import type { GateReport } from '../change.ts';
import { browserFields, operation, resultOf, workspaceField } from '../operation.ts';
import type { ParityReport } from '../parity.ts';
import { type Scenario, type Step, stepSchema } from '../scenario.ts';
import { strictField } from './match.ts';

export interface ExploreResult {
  readonly scenario: Scenario;
  /** Workspace-relative. */
  readonly file: string;
  readonly states: number;
  /** Actions that were tried and left out, with the reason. */
  readonly leftOut: readonly string[];
}

/** The donor as it looks now in a recording, with the steps so far. */
export interface RecorderFrame {
  readonly recordingId: string;
  /** A base64 JPEG of the viewport. */
  readonly picture: string;
  readonly steps: readonly Step[];
}

const recordingId = z.string();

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
      actions: z.number().int().min(1).max(200).default(12).describe('the most actions to take'),
      seed: z.number().int().default(1).describe('the seed of the choices'),
      ...browserFields,
    }),
    result: resultOf<ExploreResult>(),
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
