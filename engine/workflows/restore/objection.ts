import { reasonOf } from '../../prove/gate/reason.ts';
import type { GateCheck, GateReport } from '../../protocol/change.ts';
import { formatIssue } from '../../protocol/report.ts';

function countUnproved({ match }: GateReport): number {
  const groups = match && [match.functions, match.others];
  return (
    groups?.reduce((sum, { open, tested }) => sum + open + tested, 0) ?? Number.POSITIVE_INFINITY
  );
}

/** A step may not make things worse: no check may fall, no unit part, and no name be lost. */
export function objectionTo(gate: GateReport, before: GateReport): string | undefined {
  if (gate.verdict === 'red') return gate.reason ?? gate.verdict;
  const hasFallen = ({ id, verdict }: GateCheck): boolean =>
    (id === 'match' && countUnproved(gate) > countUnproved(before)) ||
    (verdict === 'yellow' && before.checks.find((check) => check.id === id)?.verdict === 'green');
  const known = new Set(
    before.checks.flatMap(({ issues }) => issues.map(({ message }) => message)),
  );
  const withNewFirst = (check: GateCheck): GateCheck => ({
    ...check,
    issues: check.issues.toSorted(
      (a, b) => Number(known.has(a.message)) - Number(known.has(b.message)),
    ),
  });
  const fallen = gate.checks.filter(hasFallen).map(withNewFirst);
  if (fallen.length > 0) return reasonOf(fallen);
  const undefinedNames = (report: GateReport): GateReport['checks'][number]['issues'] =>
    report.checks.find(({ id }) => id === '0d')?.issues ?? [];
  const [lost] = undefinedNames(gate).slice(undefinedNames(before).length);
  return lost && formatIssue(lost);
}
