import type { CheckResult, Issue, Verdict } from './report.ts';

/** A tier's digit and a letter, such as `0c`. */
export type VerifyCheckId = `${0 | 1}${string}`;

/** A whole tier, or one check of it. */
export type VerifyTier = 0 | 1 | '0' | '1' | 'all' | VerifyCheckId;

export const VERIFY_REPORT_VERSION = '1.0.0';
export const VERIFY_RESULT_PATH = '.lab/verify-result.json';

export interface VerifyIssue extends Issue {
  readonly severity: 'yellow' | 'red';
  /** Names the issue without its line and column, so that a baseline knows it after a move. */
  readonly fingerprint: string;
  /** Set only when a baseline marks issues instead of removing them. */
  readonly isNew?: boolean;
}

export interface VerifyCheck extends CheckResult<VerifyIssue> {
  readonly id: VerifyCheckId;
  /** Such as `tier1.runtime-seams`. */
  readonly name: string;
  readonly status: 'pass' | 'warn' | 'fail';
  /** What was looked at, and what was left out. */
  readonly summary: string;
}

export interface VerifyReport {
  readonly reportVersion: typeof VERIFY_REPORT_VERSION;
  readonly workspaceRoot: string;
  readonly generatedAt: string;
  readonly verdict: Verdict;
  /** Checks by their status, and issues in all. */
  readonly counts: Readonly<Record<VerifyCheck['status'] | 'issues', number>>;
  readonly checks: readonly VerifyCheck[];
  /** Present when the issues of an earlier report were taken out. */
  readonly baseline?: { readonly path: string; readonly knownIssues: number };
}

/** What the Checks view shows: every issue, marked against the saved report if there is one. */
export interface VerifyTriage {
  readonly report: VerifyReport;
  readonly baseline?: { readonly generatedAt?: string };
  /** Why the saved report could not be used. */
  readonly baselineProblem?: string;
}

export interface SarifLog {
  readonly $schema: string;
  readonly version: '2.1.0';
  readonly runs: readonly { readonly results: readonly { readonly level: string }[] }[];
}
