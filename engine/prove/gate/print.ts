import { describeCoverage } from '../coverage/measure.ts';
import type { GateReport } from '../../protocol/change.ts';
import { formatTable } from '../../support/text.ts';

export function renderGateReport({ verdict, reason, checks, coverage }: GateReport): string {
  return [
    formatTable(checks.map((check) => [check.verdict, check.stage, check.title])),
    `The gate is ${verdict}. ${reason ?? ''}`.trim(),
    ...(coverage ? [describeCoverage(coverage)] : []),
  ].join('\n');
}
