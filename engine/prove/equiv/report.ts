import { z } from 'zod';
import type { EquivCheckResult, EquivReport } from '../../protocol/equiv.ts';
import { formatIssue } from '../../protocol/report.ts';
import { readJsonIfValid, writeJson } from '../../support/json.ts';
import { resolveInside } from '../../support/paths.ts';
import { firstLines } from '../../support/text.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { EQUIV_PATHS } from './options.ts';

const MAX_ISSUES_SHOWN = 20;

function renderCheck({ id, title, verdict, summary, issues, notes }: EquivCheckResult): string[] {
  const details = [...firstLines(issues.map(formatIssue), MAX_ISSUES_SHOWN), ...notes];
  const heading = `${verdict.padEnd(7)} Tier ${id}, ${title.toLowerCase()}: ${summary}`;
  return [heading, ...details.map((detail) => detail.replace(/^/gm, '          '))];
}

export function renderEquivReport(report: EquivReport): string {
  const filter = report.filter ? ` (only ${report.filter})` : '';
  return [...report.checks.flatMap(renderCheck), '', `Verdict: ${report.verdict}${filter}`].join(
    '\n',
  );
}

export function summarizeReport({ checks, filter }: EquivReport): string {
  const tiers = checks.map(({ id, verdict, skipped }) => `${id} ${skipped ? 'not run' : verdict}`);
  return `Tiers: ${tiers.join(', ')}${filter ? ` (only ${filter})` : ''}`;
}

export async function writeEquivResult(options: {
  report: EquivReport;
  workspaceRoot: string;
}): Promise<void> {
  const { root } = await openWorkspace(options.workspaceRoot);
  await writeJson(await resolveInside(root, EQUIV_PATHS.result), options.report);
}

const savedReportSchema = z.looseObject({
  schemaVersion: z.literal('drydock-equiv/v1'),
  checks: z.array(z.looseObject({ issues: z.array(z.unknown()), notes: z.array(z.string()) })),
});

export async function readLastResult(
  workspaceRoot: string,
): Promise<{ report: EquivReport; stale: boolean } | null> {
  const workspace = await openWorkspace(workspaceRoot);
  const file = await resolveInside(workspace.root, EQUIV_PATHS.result);
  const report = (await readJsonIfValid(file, savedReportSchema)) as EquivReport | undefined;
  return report
    ? { report, stale: report.candidateHash !== (await hashCandidate(workspace)) }
    : null;
}
