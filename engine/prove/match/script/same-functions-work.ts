// Runs in a worker: finds the functions that two scripts share, wherever each has them.
import type { Work } from '../../../code/analysis.ts';
import type { Assumption } from '../../../protocol/match.ts';
import { releaseMemoryNow } from '../../../support/memory.ts';
import { type ScriptPair, formOf } from './compare-work.ts';
import { ALWAYS_ASSUMED } from './compare.ts';
import { hashOf } from './compare/hash.ts';
import { Links, lookAlikes } from './compare/links.ts';
import { LockStep } from './compare/lock-step.ts';
import type { Unit } from './compare/units.ts';
import { type NormalForm, type Routine, type Term, visitTerms } from './term.ts';

export interface SameFunctions {
  readonly count: number;
  readonly assumptions: readonly Assumption[];
}

/** Each function, with the one around it. */
function functionsOf({ body, top }: NormalForm): Map<Term, Term | undefined> {
  const found = new Map<Term, Term | undefined>();
  const pending: [Routine, readonly Term[], Term | undefined][] = [[top, [body], undefined]];
  for (const [routine, parts, around] of pending) {
    const definitions = routine.defined.flatMap(({ definition }) => definition ?? []);
    for (const part of [...parts, ...definitions]) {
      visitTerms(part, (term) => {
        const inner = term.detail?.routine;
        if (inner && !found.has(term)) pending.push([inner, term.kids, term]);
        if (inner && !found.has(term)) found.set(term, around);
        return !inner && term.op !== 'gone';
      });
    }
  }
  return found;
}

/** Those of a shape that each side has once, the largest first: they say most about the variables. */
function twinsOf(donor: Iterable<Term>, built: Iterable<Term>): [Term, Term][] {
  const theirs = Map.groupBy(donor, hashOf);
  const twins = [...Map.groupBy(built, hashOf)].flatMap(
    ([hash, [mine, second]]): [Term, Term][] => {
      const [twin, rival] = theirs.get(hash) ?? [];
      return mine && twin && !second && !rival ? [[twin, mine]] : [];
    },
  );
  return twins.sort(([a], [b]) => b.end - b.start - (a.end - a.start));
}

/** The walk objects to a pair of variables only where it first meets them. Here each use counts. */
function hasSoundVariables({ candidate }: Unit, links: Links): boolean {
  let isSound = true;
  visitTerms(candidate, (term) => {
    const link = term.variable && links.of(term.variable);
    if (link && links.objectionTo(link.donor, link.candidate)) isSound = false;
    return isSound && (term === candidate || !term.detail?.routine);
  });
  return isSound;
}

/** Each is compared as in any match, under one binding of the donor's variables to the build's. */
export function findSameFunctions(donor: NormalForm, built: NormalForm): SameFunctions {
  const [theirs, mine] = [functionsOf(donor), functionsOf(built)];
  const twins = twinsOf(theirs.keys(), mine.keys());
  const links = new Links(lookAlikes(donor.top, built.top));
  const paired = new Set<Term>();
  for (const twin of twins) {
    let [before, now] = [theirs.get(twin[0]), mine.get(twin[1])];
    for (; before && now && !paired.has(before) && !paired.has(now);) {
      paired.add(before).add(now);
      links.pairRoutines(before.detail?.routine as Routine, now.detail?.routine as Routine);
      [before, now] = [theirs.get(before), mine.get(now)];
    }
  }
  const walk = new LockStep(donor, built, links, twins);
  const same = walk.units.filter(
    (unit) => unit.kind === 'function' && !unit.parting && hasSoundVariables(unit, links),
  );
  const counts = (['donor', 'candidate'] as const).map(
    (side) => new Set(same.map((unit) => unit[side].start)).size,
  );
  return { count: Math.min(...counts), assumptions: [...ALWAYS_ASSUMED, ...walk.assumptions] };
}

export const work: Work<ScriptPair, SameFunctions> = (text, pair) => {
  try {
    const donor = formOf(pair.donor, pair);
    releaseMemoryNow();
    if (!donor.checksOwnText) return findSameFunctions(donor, formOf(text, pair));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  return { count: 0, assumptions: [] };
};
