import type { Assumption } from '../../../protocol/match.ts';
import type { Comparison, Difference } from '../comparison.ts';
import { type Link, Links, lookAlikes } from './compare/links.ts';
import { LockStep } from './compare/lock-step.ts';
import { differenceOf } from './compare/units.ts';
import { type NormalForm, type Term, visitTerms } from './term.ts';

/** What any change to the text of a script rests on. */
export const ALWAYS_ASSUMED: readonly Assumption[] = [
  'built-ins',
  'function-names',
  'function-text',
];

function countParted({ units }: LockStep): number {
  return units.filter(({ parting }) => parting).length;
}

/** Any one-to-one binding is a proof. Where there is none, the best one shows the fewest places. */
export function bestWalk(donor: NormalForm, candidate: NormalForm): LockStep {
  const first = new LockStep(donor, candidate, new Links());
  if (countParted(first) === 0) return first;
  const hints = [...lookAlikes(donor.top, candidate.top), ...first.links.outvoted()];
  const isHeeded = (hint: Link): boolean =>
    first.links.of(hint.donor)?.candidate === hint.candidate;
  if (first.links.refused.size === 0 && hints.every(isHeeded)) return first;
  const second = new LockStep(donor, candidate, new Links(hints));
  return countParted(second) <= countParted(first) ? second : first;
}

function holdsRaised(root: Term): boolean {
  let isRaised = false;
  visitTerms(root, ({ detail }) => !(isRaised ||= !!detail?.raised));
  return isRaised;
}

function helperKindsOf({ helpers }: NormalForm): string {
  return String(helpers.map(({ kind }) => kind).sort());
}

/** Whether reading a compiler's helpers may have parted more units than it has matched. */
export function mayGainAsWritten(
  walk: LockStep,
  donor: NormalForm,
  candidate: NormalForm,
): boolean {
  const parted = walk.units.filter(({ parting }) => parting);
  const lifted = walk.units.filter(({ isLifted, parting }) => isLifted && !parting);
  if (parted.length <= lifted.length || !(donor.isRaised || candidate.isRaised)) return false;
  return (
    helperKindsOf(donor) !== helperKindsOf(candidate) ||
    parted.some((unit) => holdsRaised(unit.donor) || holdsRaised(unit.candidate))
  );
}

function aboutTheScript(message: string, at: { start: number; end: number }): Difference {
  const [donor, candidate] = [
    { start: 0, end: 0, at: 0 },
    { ...at, at: at.start },
  ];
  return { kind: 'top-level', name: 'top level', message, donor, candidate, changed: [at] };
}

export function compareScripts(
  donor: NormalForm,
  candidate: NormalForm,
  walk = bestWalk(donor, candidate),
): Comparison {
  const texts = { donor: donor.text, candidate: candidate.text };
  const ofScript = [...candidate.imports]
    .filter(([name]) => !donor.imports.has(name))
    .map(([, at]) => aboutTheScript('The donor does not import this name.', at));
  if (donor.checksOwnText && donor.text !== candidate.text) {
    const message = 'This script checks its own text, so it has to stay exactly as it was.';
    ofScript.push(aboutTheScript(message, { start: 0, end: candidate.text.length }));
  }
  const functions = walk.units.filter(({ kind }) => kind === 'function').length;
  const isSameText = donor.text === candidate.text;
  return {
    functions,
    others: walk.units.length - functions + ofScript.length,
    differences: [
      ...ofScript,
      ...walk.units.flatMap((unit) => differenceOf(unit, walk.links, texts)),
    ],
    assumptions: isSameText ? [] : [...ALWAYS_ASSUMED, ...walk.assumptions],
  };
}
