import type { CheckResult, Issue, Verdict } from './report.ts';

export const EQUIV_TIERS = ['I', 'L', 'S', 'R'] as const;
export type EquivTier = (typeof EQUIV_TIERS)[number];

export const TIER_TITLES: Readonly<Record<EquivTier, string>> = {
  I: 'Import graph',
  L: 'Module load',
  S: 'Symbols',
  R: 'Replay',
};

export const MAX_CONCURRENCY = 64;

export type EquivMode = 'preview' | 'dev';
export type EquivRuntime = 'page' | 'node';

/** How a call ended. Values are in the tagged JSON form that fixtures use. */
export interface CallOutcome {
  readonly return?: unknown;
  readonly threw?: unknown;
  /** The arguments and `this` after the call, where it changed them. */
  readonly argsAfter?: unknown;
  readonly thisAfter?: unknown;
}

export interface FailedCall {
  readonly fixture: string;
  readonly fn: string;
  /** Its place in the fixture's `calls`, from 0. */
  readonly index: number;
  readonly args: readonly unknown[];
  readonly thisArg?: unknown;
  readonly expected: CallOutcome;
  readonly actual: CallOutcome;
}

export interface EquivIssue extends Issue {
  readonly severity: 'red' | 'yellow';
  readonly call?: FailedCall;
}

export interface EquivCheckResult extends CheckResult<EquivIssue> {
  readonly id: EquivTier;
  readonly tier: EquivTier;
  /** What was checked, in one line. */
  readonly summary: string;
  /** Facts that do not sway the verdict, such as a fault that the donor has too. */
  readonly notes: readonly string[];
  readonly counts: Readonly<Record<string, number>>;
}

export interface EquivReport {
  readonly schemaVersion: 'drydock-equiv/v1';
  readonly verdict: Verdict;
  readonly workspaceRoot: string;
  readonly generatedAt: string;
  readonly mode: EquivMode;
  readonly runtime: EquivRuntime;
  readonly filter?: string;
  /** The tree that it is about. Set by the command, so that a saved report can be seen to be stale. */
  readonly candidateHash?: string;
  readonly checks: readonly EquivCheckResult[];
}

export interface BaselineResult {
  readonly symbolCount: number;
  readonly outputPath: string;
}

export interface CharacterizeResult {
  /** Yellow when no fixture could be made. */
  readonly verdict: Verdict;
  /** Donor functions that depend on their arguments alone, and so were watched. */
  readonly watchedFunctions: number;
  readonly calledFunctions: number;
  readonly fixtures: readonly {
    readonly fn: string;
    /** The fixture's file, relative to the workspace. */
    readonly file: string;
    readonly calls: number;
  }[];
  /** Called functions that got no fixture, counted by reason. */
  readonly leftOut: Readonly<Record<string, number>>;
  readonly notes: readonly string[];
}
