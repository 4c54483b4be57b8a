import { describeCoverage } from '../coverage/measure.ts';
import { describeEvidence } from '../match/print.ts';
import type { GateReport, GatedChangeResult } from '../../protocol/change.ts';
import { type SearchSummary, describeSearch } from '../../protocol/search.ts';
import { formatTable } from '../../support/text.ts';

export const OUTCOMES: Record<GatedChangeResult['outcome'], string> = {
  kept: 'Done. `drydock undo` reverses the latest change.',
  'rolled-back': 'Rolled back, because the gate is red.',
  unchanged: 'Nothing was changed.',
  'dry-run': 'This was a dry run, and nothing was changed.',
};

function renderSearch(search: SearchSummary): string[] {
  const { found } = search;
  if (!found) return [describeSearch(search)];
  return [
    describeSearch(search),
    ...found.steps.map((step, index) => `  ${index + 1}. ${step}`),
    `They are in ${found.file}, which \`drydock import-scenario\` adds to the scenarios.`,
  ];
}

export function renderGateReport(report: GateReport): string {
  const { verdict, reason, checks, coverage, match, search } = report;
  return [
    formatTable(checks.map((check) => [check.verdict, check.stage, check.title])),
    `The gate is ${verdict}. ${reason ?? ''}`.trim(),
    ...(search ? renderSearch(search) : []),
    ...(match ? [describeEvidence(match.functions)] : []),
    ...(coverage ? [describeCoverage(coverage)] : []),
  ].join('\n');
}

export function renderGatedChange({ diff, gate, summary, outcome }: GatedChangeResult): string {
  const lines = [diff?.trimEnd(), gate && renderGateReport(gate), `${summary}.`, OUTCOMES[outcome]];
  return lines.filter(Boolean).join('\n');
}
