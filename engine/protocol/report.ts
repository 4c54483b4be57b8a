export type Verdict = 'green' | 'yellow' | 'red';

export interface Issue {
  readonly message: string;
  /** Relative to the workspace, with forward slashes. */
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1, in UTF-16 units. */
  readonly column?: number;
}

/** The one shape of a check's outcome. A feature's own check adds fields to it. */
export interface CheckResult<Found extends Issue = Issue> {
  readonly id: string;
  readonly title: string;
  readonly verdict: Verdict;
  /** Why the check did not run. A skipped check is never green. */
  readonly skipped?: string;
  readonly issues: readonly Found[];
}

export function worstVerdict(verdicts: readonly Verdict[]): Verdict {
  if (verdicts.includes('red')) return 'red';
  // No check at all proves nothing.
  return verdicts.length === 0 || verdicts.includes('yellow') ? 'yellow' : 'green';
}

/** `file:line:column: message`, with the parts that the issue has. */
export function formatIssue({ file, line, column, message }: Issue): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  return place ? `${place}: ${message}` : message;
}
