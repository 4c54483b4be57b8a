import { type Verdict, worstVerdict } from '../../protocol/report.ts';
import type { VerifyCheck, VerifyReport } from '../../protocol/verify.ts';
import { hexOf, sha256 } from '../../support/hash.ts';

const STATUS: Record<Verdict, VerifyCheck['status']> = {
  green: 'pass',
  yellow: 'warn',
  red: 'fail',
};

export function fingerprintOfIssue(file: string | undefined, key: string): string {
  return hexOf(sha256(`${file ?? ''}\n${key}`)).slice(0, 16);
}

/** Gives a check the verdict that its issues call for. */
export function judgeCheck(check: Omit<VerifyCheck, 'verdict' | 'status'>): VerifyCheck {
  const floor = check.skipped === undefined ? 'green' : 'yellow';
  const verdict = worstVerdict([floor, ...check.issues.map(({ severity }) => severity)]);
  return { ...check, verdict, status: STATUS[verdict] };
}

export function judgeChecks(
  checks: readonly VerifyCheck[],
): Pick<VerifyReport, 'verdict' | 'counts' | 'checks'> {
  const counts = { pass: 0, warn: 0, fail: 0, issues: 0 };
  for (const { status, issues } of checks) {
    counts[status]++;
    counts.issues += issues.length;
  }
  return { verdict: worstVerdict(checks.map(({ verdict }) => verdict)), counts, checks };
}
