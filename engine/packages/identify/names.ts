// Gives a library's declarations the names under which its package exports them.
import { memoize } from '../../support/memo.ts';
import { hashWord } from './landmarks.ts';
import type { Unit } from './outline.ts';
import { shortMarkOf, shortMarksOf } from './prints.ts';
import type { Signature } from './signature-file.ts';
import { LARGEST, type Sketch, USED_MARKS, sketchesOf } from './sketches.ts';

/** A wrong name is worse than a short one, so a name must fit this well, and better than others. */
const LEAST_FIT = 0.68;
const LEAST_LEAD = 0.015;
const ORDER_BONUS = 0.1;
/** Order chooses only among exports that fit about as well. */
const ORDER_REACH = 0.06;
/** For code that spells an export's name, as its error messages do. */
const NAME_BONUS = 0.14;
/** Code with another function put into it looks like that one too. */
const INLINED_DOUBT = 0.08;
const STRANGE_DOUBT = 0.04;
/** A unit whose best name is taken does not fall back on one that fits this much worse. */
const LARGEST_STEP = 0.12;
/** `const a = b` leaves the name to `b`. */
const ALIAS_DOUBT = 0.02;
/** A unit that is not to be named shows the order only if it fits this well. */
const LANDMARK_FIT = 0.85;

interface Pairing {
  readonly unit: Unit;
  readonly name: string;
  readonly fit: number;
  readonly sketch: Sketch;
}

interface Chain {
  readonly last: Pairing;
  readonly before: Chain | undefined;
  readonly weight: number;
}

const placesOf = memoize((signature: Signature): Map<string, number> => {
  const names = new Set(sketchesOf(signature).map(({ name }) => name));
  return new Map([...names].map((name, place) => [name, place]));
});

const marksOf = memoize(shortMarksOf);

const sketchesByMark = memoize((signature: Signature): Map<number, Sketch[]> => {
  const byMark = new Map<number, Sketch[]>();
  for (const sketch of sketchesOf(signature)) {
    // The rarest come first, and a fit needs most of them.
    for (const mark of sketch.own.slice(0, 4)) {
      if (!byMark.has(mark)) byMark.set(mark, []);
      byMark.get(mark)?.push(sketch);
    }
  }
  return byMark;
});

const wordMarksOf = memoize(({ words }: Unit): number[] =>
  [...new Set(words)].map((word) => shortMarkOf(hashWord(word))),
);

const outerMarksOf = memoize(({ outerMarks, inner }: Unit): Set<number> | undefined =>
  outerMarks && inner.length === 0 ? new Set([...outerMarks].map(shortMarkOf)) : undefined,
);

function fitOfMarks(unit: Unit, marks: ReadonlySet<number>, sketch: Sketch): number {
  const { name, own, used, size } = sketch;
  const near = [unit, ...unit.uses].map(marksOf);
  const ownShare = own.filter((mark) => marks.has(mark)).length / own.length;
  // A minifier may have put what it uses inside it.
  const inlined = 2 * used.filter((mark) => marks.has(mark)).length > used.length;
  const actual = Math.min(LARGEST, marks.size);
  const ratio = (Math.min(size, actual) + 1) / (Math.max(size, actual) + 1);
  const grown = used.length < USED_MARKS ? (size + used.length + 1) / (actual + 1) : 1;
  const likeness = inlined && actual > size ? Math.min(grown, Math.sqrt(ratio)) : ratio;
  // What it uses may be in another file.
  const isBlind =
    used.length === 0 || unit.imports.length > 0 || (unit.uses.size === 0 && !unit.outerMarks);
  const usedShare =
    used.filter((mark) => near.some((one) => one.has(mark))).length / Math.max(1, used.length);
  // A sketch of two or three marks fits much by chance.
  const chance = 0.2 / (1 + ownShare * own.length + usedShare * used.length);
  // Much code has all the marks of an export that is a fraction of its size.
  const excess = 0.6 * Math.max(0, 0.55 - likeness);
  const company = Math.max(usedShare, isBlind ? 0.7 : 0);
  // A small export's sketch has all of its marks, so other words speak against it.
  const isStrange = (mark: number): boolean =>
    marks.has(mark) && !own.includes(mark) && !used.includes(mark);
  const strange = own.length === size ? wordMarksOf(unit).filter(isStrange).length : 0;
  const doubt = STRANGE_DOUBT * Math.min(2, strange);
  const mention = shortMarkOf(hashWord(name));
  const bonus = ownShare >= 0.5 && own.includes(mention) && marks.has(mention) ? NAME_BONUS : 0;
  return 0.55 * ownShare + 0.3 * likeness + 0.15 * company + bonus - chance - excess - doubt;
}

function fitOf(unit: Unit, sketch: Sketch): number {
  const whole = fitOfMarks(unit, marksOf(unit), sketch);
  const outer = outerMarksOf(unit);
  if (outer) return Math.max(whole - INLINED_DOUBT, fitOfMarks(unit, outer, sketch));
  return unit.marks.size === 0 ? whole - ALIAS_DOUBT : whole;
}

function findPairings(unit: Unit, signature: Signature): Pairing[] {
  const byMark = sketchesByMark(signature);
  const best = new Map<string, Pairing>();
  for (const sketch of new Set([...marksOf(unit)].flatMap((mark) => byMark.get(mark) ?? []))) {
    const fit = fitOf(unit, sketch);
    const { name } = sketch;
    if (fit >= Math.max(LEAST_FIT - ORDER_BONUS, best.get(name)?.fit ?? 0))
      best.set(name, { unit, name, fit, sketch });
  }
  return [...best.values()].sort((a, b) => b.fit - a.fit);
}

const pairerFor = memoize((signature: Signature) =>
  memoize((unit: Unit) => findPairings(unit, signature)),
);

/** The exports that a unit may be, the likest first. */
function pairingsOf(unit: Unit, signature: Signature): Pairing[] {
  return pairerFor(signature)(unit);
}

/** How well a unit fits the export that it is most like, and the marks that they share. */
export function likestExport(
  unit: Unit,
  signature: Signature,
): { fit: number; shared: number[] } | undefined {
  const [best] = pairingsOf(unit, signature);
  const marks = marksOf(unit);
  return best && { fit: best.fit, shared: best.sketch.own.filter((mark) => marks.has(mark)) };
}

export function mayBeExport(unit: Unit, signature: Signature): boolean {
  return (pairingsOf(unit, signature)[0]?.fit ?? 0) >= LEAST_FIT;
}

export function looksExported(unit: Unit, signature: Signature): boolean {
  return (pairingsOf(unit, signature)[0]?.fit ?? 0) >= LANDMARK_FIT;
}

/** Bundlers keep a package's order. These are the pairings that agree on it with most weight. */
function inOrder(choices: readonly (readonly Pairing[])[], signature: Signature): Set<Pairing> {
  const places = placesOf(signature);
  /** A tree of prefixes: the best chain that ends before each of the package's places. */
  const best: (Chain | undefined)[] = [];
  const bestBefore = (place: number): Chain | undefined => {
    let found: Chain | undefined;
    for (let at = place; at > 0; at -= at & -at) {
      if ((best[at]?.weight ?? 0) > (found?.weight ?? 0)) found = best[at];
    }
    return found;
  };
  for (const pairings of choices) {
    const chains = pairings.map((last) => {
      const place = places.get(last.name) ?? 0;
      const before = bestBefore(place);
      return { last, place, before, weight: (before?.weight ?? 0) + last.fit ** 4 };
    });
    for (const chain of chains) {
      for (let at = chain.place + 1; at <= places.size; at += at & -at) {
        if (chain.weight > (best[at]?.weight ?? 0)) best[at] = chain;
      }
    }
  }
  const chosen = new Set<Pairing>();
  for (let chain = bestBefore(places.size); chain; chain = chain.before) chosen.add(chain.last);
  return chosen;
}

/** Between two sure pairings, more exports may fit than there are units. Order cannot choose then. */
function withoutGuesses(ordered: ReadonlySet<Pairing>, signature: Signature): Set<Pairing> {
  const placeOf = ({ name }: Pairing): number => placesOf(signature).get(name) ?? 0;
  const equalsOf = ({ unit, fit }: Pairing): Pairing[] =>
    pairingsOf(unit, signature).filter((other) => Math.abs(other.fit - fit) < LEAST_LEAD);
  const kept = new Set<Pairing>();
  let [from, tied]: [number, Pairing[]] = [-1, []];
  const settle = (to: number): void => {
    for (const one of tied) {
      const rivals = equalsOf(one).filter((other) => placeOf(other) > from && placeOf(other) < to);
      const takers = tied.filter(({ name }) => rivals.some((other) => other.name === name));
      if (takers.length === rivals.length) kept.add(one);
    }
    [from, tied] = [to, []];
  };
  for (const one of [...ordered].sort((a, b) => placeOf(a) - placeOf(b))) {
    if (equalsOf(one).length > 1) {
      tied.push(one);
    } else {
      kept.add(one);
      settle(placeOf(one));
    }
  }
  return kept;
}

/**
 * Names those of a package's units, given in their order, that are `offered`: used from outside it,
 * as only exports can be. The others help to place them.
 */
export function nameUnits(
  units: readonly Unit[],
  offered: ReadonlySet<Unit>,
  signature: Signature,
): Map<Unit, string> {
  const found = units.map((unit) =>
    pairingsOf(unit, signature).filter(({ fit }) => offered.has(unit) || fit >= LANDMARK_FIT),
  );
  const likest = found.map((all) =>
    all.filter(({ fit }) => fit >= (all[0]?.fit ?? 0) - ORDER_REACH),
  );
  const ordered = withoutGuesses(inOrder(likest, signature), signature);
  const pairings = found
    .flat()
    .filter(({ unit }) => offered.has(unit))
    .map((one) => (ordered.has(one) ? { ...one, fit: one.fit + ORDER_BONUS } : one))
    .sort((a, b) => b.fit - a.fit);
  const choices = Map.groupBy(pairings, ({ unit }) => unit);
  const names = new Map<Unit, string>();
  const taken = new Set<string>();
  for (const { unit, name, fit } of pairings) {
    if (fit < LEAST_FIT || !choices.has(unit) || taken.has(name)) continue;
    const best = pairingsOf(unit, signature)[0]?.fit ?? 0;
    const rival = choices.get(unit)?.find((one) => one.name !== name && !taken.has(one.name));
    choices.delete(unit);
    if (fit < best - LARGEST_STEP || (rival && fit - rival.fit < LEAST_LEAD)) continue;
    names.set(unit, name);
    taken.add(name);
  }
  return names;
}
