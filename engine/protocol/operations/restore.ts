import { z } from 'zod';
import type { CoverageSummary } from '../change.ts';
import { ASSUMPTION_NAMES, type MatchSummary } from '../match.ts';
import type { FirstScreen } from '../first-screen.ts';
import { browserFields, operation, resultOf, workspaceField } from '../operation.ts';
import type { Verdict } from '../report.ts';
import { strictField } from './match.ts';
import { recordingFields } from './recording.ts';

export interface IntakeResult {
  readonly workspaceRoot: string;
  readonly inputKind: 'folder' | 'zip' | 'har' | 'url';
  /** The page that starts the app, with its query and hash. */
  readonly open: string;
  /** For a HAR or a URL: the address of the page that was taken as the app. */
  readonly app?: string;
  readonly classification: string;
  readonly files: number;
  readonly bytes: number;
  readonly warnings: readonly string[];
}

export interface RestoreStep {
  readonly name: string;
  readonly outcome: 'kept' | 'rolled-back' | 'skipped';
  readonly reason?: string;
  /** What the step did, in a line. */
  readonly summary?: string;
  /** Parts of a kept step that were left out, each with its reason. */
  readonly leftOut?: readonly { readonly name: string; readonly reason: string }[];
  readonly durationMs: number;
}

export interface RestoreReport {
  readonly verdict: Verdict;
  /** One line on why the verdict is not green. */
  readonly reason?: string;
  readonly workspaceRoot: string;
  readonly steps: readonly RestoreStep[];
  readonly match?: MatchSummary;
  readonly coverage?: CoverageSummary;
  readonly parityRunId?: string;
  readonly durationMs: number;
}

export interface DoctorCheck {
  readonly name: string;
  readonly verdict: Verdict;
  readonly detail: string;
  /** How to get what is missing. */
  readonly fix?: string;
}

export interface DoctorReport {
  readonly verdict: Verdict;
  readonly checks: readonly DoctorCheck[];
}

const intakeFields = {
  input: z.string().min(1).describe('the deployed app: a folder, a zip, a HAR file or a URL'),
  workspace: workspaceField.describe('a new or empty folder'),
  open: z.string().optional().meta({
    description: 'the address that starts the app, with its query and hash (default: /)',
    valueName: 'path',
  }),
  base: z.string().optional().meta({
    description: 'the path that the site is served under, where its links do not tell',
    valueName: 'path',
  }),
  ...recordingFields,
  ...browserFields,
};

/** The steps that can be skipped, in the order that they run. */
export const OPTIONAL_STEPS = [
  'explore',
  'sources',
  'deobfuscate',
  'map-names',
  'unminify',
  'modules',
  'vendors',
  'split',
  'syntax',
  'names',
  'layout',
  'characterize',
  'hand-over',
] as const;

const stepFields = {
  explore: z.boolean().default(true).describe('do not explore the app for scenarios'),
  fetchVendors: z
    .boolean()
    .default(false)
    .describe("fetch the app's libraries from your npm registry, and import them"),
  syntax: z.enum(['proved', 'minimal', 'standard', 'aggressive']).default('proved').meta({
    description: 'how boldly to propose new syntax; only what matches the donor is kept',
    valueName: 'level',
  }),
  skip: z.array(z.enum(OPTIONAL_STEPS)).optional().meta({
    description: 'steps to leave for a later `drydock resume`',
    valueName: 'steps',
    commaSeparated: true,
  }),
  refuse: z.array(z.enum(ASSUMPTION_NAMES)).optional().meta({
    description: 'assumptions that match may not make, now or later',
    valueName: 'names',
    commaSeparated: true,
  }),
  strict: strictField,
};

export const restoreOperations = {
  restore: operation({
    summary: 'Turn a deployed app into a project, and prove that it behaves the same',
    command: { names: ['restore'], positionals: ['input', 'workspace'] },
    input: z.object({ ...intakeFields, ...stepFields }),
    result: resultOf<RestoreReport>(),
  }),
  'restore.resume': operation({
    summary: 'Run the restore steps that a workspace has not had yet',
    command: { names: ['resume'], positionals: ['workspace'] },
    input: z.object({ workspace: workspaceField, ...stepFields, ...browserFields }),
    result: resultOf<RestoreReport>(),
  }),
  'restore.latest': operation({
    summary: 'Read the report of the latest restore',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<RestoreReport | null>(),
  }),
  report: operation({
    summary: 'Write one HTML page on what was restored, what was proved and what was not',
    command: { names: ['report'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      out: z
        .string()
        .optional()
        .meta({ description: 'where to write it (default: .lab/report.html)', valueName: 'file' }),
    }),
    result: resultOf<{ readonly file: string }>(),
  }),
  init: operation({
    summary: 'Make a workspace from a deployed app, and stop there',
    command: { names: ['init'], positionals: ['input', 'workspace'] },
    input: z.object(intakeFields),
    result: resultOf<IntakeResult>(),
  }),
  firstScreen: operation({
    summary: 'Open the donor, and tell whether it starts',
    command: { names: ['first-screen'], positionals: ['workspace'] },
    input: z.object({ workspace: workspaceField, ...browserFields }),
    result: resultOf<FirstScreen>(),
  }),
  'firstScreen.latest': operation({
    summary: 'Read what the donor showed when it was last opened',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<FirstScreen | null>(),
  }),
  doctor: operation({
    summary: 'Tell what this machine lacks, and how to get it',
    command: { names: ['doctor'] },
    input: z.object(browserFields),
    result: resultOf<DoctorReport>(),
  }),
};
