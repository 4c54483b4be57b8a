import {
  ASSUMPTIONS,
  type EvidenceCounts,
  type Excerpt,
  type MatchReport,
  type UnmatchedUnit,
} from '../../protocol/match.ts';
import { formatIssue } from '../../protocol/report.ts';
import { countOf, shorten } from '../../support/text.ts';

const MAX_SHOWN = 20;
const LINES_AROUND = 2;
const WIDTH = 100;

export function describeEvidence({ total, ...kinds }: EvidenceCounts, noun = 'function'): string {
  const parts = Object.entries(kinds).flatMap(([kind, count]) =>
    count > 0 ? countOf(count, kind, kind) : [],
  );
  return countOf(total, noun) + (parts.length > 0 ? `: ${parts.join(', ')}` : '');
}

function renderSide(title: string, excerpt: Excerpt | undefined): string[] {
  if (!excerpt) return [];
  const before = excerpt.text.slice(0, excerpt.partsAt).split('\n');
  const after = excerpt.text.slice(excerpt.partsAt).split('\n');
  const head = (before.pop() ?? '').replaceAll('\t', ' ').slice(-WIDTH / 2);
  const lines = [
    ...before.slice(-LINES_AROUND),
    head + (after.shift() ?? ''),
    `${' '.repeat(head.length)}^`,
    ...after.slice(0, LINES_AROUND),
  ];
  return [`  ${title}, ${excerpt.file}`, ...lines.map((line) => `    | ${shorten(line, WIDTH)}`)];
}

function renderUnit(unit: UnmatchedUnit): string[] {
  const heading = `${unit.evidence} ${unit.kind} ${unit.name} (${unit.id})`;
  if (unit.acceptance) return [heading, `  ${unit.acceptance.by}: ${unit.acceptance.reason}`, ''];
  const sides = [...renderSide('Donor', unit.donor), ...renderSide('Candidate', unit.candidate)];
  return [heading, `  ${formatIssue(unit)}`, ...sides, ''];
}

export function renderMatchReport(report: MatchReport): string {
  const { verdict, reason, unmatched, functions, others, assumptions, refused = [] } = report;
  if (verdict === 'red') return `Match is red. ${reason}`;
  const hidden = unmatched.length - MAX_SHOWN;
  const next = 'Undo what differs, sign it with `drydock accept`, or run `drydock take-back`.';
  return [
    ...unmatched.slice(0, MAX_SHOWN).flatMap(renderUnit),
    ...(hidden > 0 ? ['There are more. --json lists them.', ''] : []),
    describeEvidence(functions),
    describeEvidence(others, 'other unit'),
    ...assumptions.map((name) => `Assumes ${name}: ${ASSUMPTIONS[name]}`),
    ...refused.map((name) => `Refused ${name}: ${ASSUMPTIONS[name]}`),
    `Match is ${verdict}.${verdict === 'yellow' ? ` ${next}` : ''}`,
  ].join('\n');
}
