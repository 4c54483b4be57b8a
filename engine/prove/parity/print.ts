import { describeCoverage } from '../coverage/measure.ts';
import type { ParityReport, ParityState, ScenarioSummary } from '../../protocol/parity.ts';
import { describeRequest } from '../../protocol/recording.ts';
import { formatIssue } from '../../protocol/report.ts';

const MAX_FUNCTIONS_SHOWN = 10;

function describeScenario({ name, masks, tolerance, donorWasCached }: ScenarioSummary): string {
  const masked = masks.length > 0 ? masks.map((mask) => JSON.stringify(mask)).join(', ') : 'none';
  const cached = donorWasCached ? '; donor from cache' : '';
  return `${name} (masks: ${masked}; tolerance: ${tolerance.pixels} pixels, ${tolerance.colour} colour steps${cached})`;
}

function describeState({
  name,
  verdict,
  differences,
  minor = [],
  gaps = [],
  unstable,
  blank,
  pictures,
}: ParityState): string[] {
  const notes = [
    ...[...differences, ...minor].map(({ message }) => message),
    ...unstable.map(({ message }) => `Unstable: ${message}`),
    ...gaps,
    ...(blank ? ['The donor shows nothing here.'] : []),
    ...(verdict === 'red' && pictures.difference ? [`Picture: ${pictures.difference}`] : []),
  ];
  return [`  ${verdict.padEnd(7)}${name}`, ...notes.map((note) => `           ${note}`)];
}

export function renderParityReport(report: ParityReport): string {
  const { verdict, reason, buildError, scenarios, states, coverage } = report;
  const lines = scenarios.flatMap((scenario) => [
    describeScenario(scenario),
    ...states.filter((state) => state.scenario === scenario.name).flatMap(describeState),
  ]);
  const lacking = (report.unanswered ?? []).filter(({ toBackEnd }) => toBackEnd);
  if (lacking.length > 0) {
    lines.push(
      'No answer:',
      ...lacking.map((one) => `  ${describeRequest(one)} in ${one.scenario}`),
    );
  }
  lines.push(`Parity is ${verdict}. ${buildError ?? reason ?? ''}`.trim());
  if (coverage) {
    const listed = coverage.changedNotRun.slice(0, MAX_FUNCTIONS_SHOWN);
    lines.push(describeCoverage(coverage), ...listed.map((issue) => `  ${formatIssue(issue)}`));
  }
  return lines.join('\n');
}
