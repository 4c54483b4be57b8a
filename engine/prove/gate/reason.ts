import { type CheckResult, formatIssue, worstVerdict } from '../../protocol/report.ts';

/** One line on the worst of some checks. Undefined if all are green. */
export function reasonOf(checks: readonly CheckResult[]): string | undefined {
  const verdict = worstVerdict(checks.map((check) => check.verdict));
  if (verdict === 'green') return undefined;
  // That the app did not start must not hide behind an earlier doubt.
  return checks
    .filter((check) => check.verdict === verdict)
    .filter(({ id }, index) => index === 0 || id === 'parity')
    .map(
      ({ title, skipped, issues: [issue] }) =>
        `${title}: ${skipped ?? (issue ? formatIssue(issue) : verdict)}`,
    )
    .join(' ');
}
