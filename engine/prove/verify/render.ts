import type { LedgerIntegrityReport } from '../../protocol/ledger.ts';
import { formatIssue } from '../../protocol/report.ts';
import type { VerifyCheck, VerifyReport } from '../../protocol/verify.ts';
import { countOf, firstLines } from '../../support/text.ts';

const MAX_LISTED_ISSUES = 200;

export function summariseReport({ counts }: VerifyReport): string {
  return `${counts.pass} passed, ${counts.warn} warned, ${counts.fail} failed`;
}

/** The report as text for a terminal or a log. */
export function renderVerifyReport(report: VerifyReport): string {
  const { baseline } = report;
  const known = baseline && `${countOf(baseline.knownIssues, 'known issue')} left out`;
  return [
    `Workspace: ${report.workspaceRoot}`,
    ...(baseline ? [`Baseline: ${baseline.path} (${known})`] : []),
    '',
    ...report.checks.flatMap(renderCheck),
    '',
    `Verdict: ${report.verdict} (${summariseReport(report)})`,
  ].join('\n');
}

function renderCheck({ id, name, status, skipped, summary, issues }: VerifyCheck): string[] {
  const detail = skipped === undefined ? summary : `Skipped. ${skipped}`;
  return [
    `${status.toUpperCase()}  ${id}  ${name.padEnd(26)}  ${detail}`,
    ...firstLines(issues.map(formatIssue), MAX_LISTED_ISSUES).map((line) => `          ${line}`),
  ];
}

export function renderLedgerReport({ ok, issues, workspaceRoot }: LedgerIntegrityReport): string {
  const state = ok ? 'healthy' : `unhealthy (${countOf(issues.length, 'issue')})`;
  const lacksIndex = issues.some((issue) => issue.endsWith('required schema file is missing.'));
  return [
    `Ledger of ${workspaceRoot}: ${state}`,
    ...issues.map((issue) => `  ${issue}`),
    ...(lacksIndex ? ['`drydock adopt <workspace>` writes the manifest.'] : []),
  ].join('\n');
}
