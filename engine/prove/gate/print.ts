import { describeCoverage } from '../coverage/measure.ts';
import { describeEvidence } from '../match/print.ts';
import type { GateReport, GatedChangeResult } from '../../protocol/change.ts';
import { formatTable } from '../../support/text.ts';

export const OUTCOMES: Record<GatedChangeResult['outcome'], string> = {
  kept: 'Done. `drydock undo` reverses the latest change.',
  'rolled-back': 'Rolled back, because the gate is red.',
  unchanged: 'Nothing was changed.',
  'dry-run': 'This was a dry run, and nothing was changed.',
};

export function renderGateReport({ verdict, reason, checks, coverage, match }: GateReport): string {
  return [
    formatTable(checks.map((check) => [check.verdict, check.stage, check.title])),
    `The gate is ${verdict}. ${reason ?? ''}`.trim(),
    ...(match ? [describeEvidence(match.functions)] : []),
    ...(coverage ? [describeCoverage(coverage)] : []),
  ].join('\n');
}

export function renderGatedChange({ diff, gate, summary, outcome }: GatedChangeResult): string {
  const lines = [diff?.trimEnd(), gate && renderGateReport(gate), `${summary}.`, OUTCOMES[outcome]];
  return lines.filter(Boolean).join('\n');
}
