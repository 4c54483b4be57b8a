// Gives a library's declarations the names under which its package exports them.
import { memoize } from '../../support/memo.ts';
import type { Unit } from './outline.ts';
import { shortMarksOf } from './prints.ts';
import type { Signature } from './signature-file.ts';
import { LARGEST, type Sketch, sketchesOf } from './sketches.ts';

/** A wrong name is worse than a short one, so a name must fit this well, and better than others. */
const LEAST_FIT = 0.68;
const LEAST_LEAD = 0.015;
const ORDER_BONUS = 0.1;
/** A unit that is not to be named shows the order only if it fits this well. */
const LANDMARK_FIT = 0.85;

interface Pairing {
  readonly unit: Unit;
  readonly name: string;
  readonly fit: number;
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

function fitOf(unit: Unit, { own, used, size }: Sketch): number {
  const marks = marksOf(unit);
  const uses = [...unit.uses].map(marksOf);
  const isNear = (mark: number): boolean => marks.has(mark) || uses.some((one) => one.has(mark));
  const ownShare = own.filter((mark) => marks.has(mark)).length / own.length;
  // A minifier may have put what it uses inside it.
  const inlined = 2 * used.filter((mark) => marks.has(mark)).length > used.length;
  const actual = Math.min(LARGEST, marks.size);
  const ratio = (Math.min(size, actual) + 1) / (Math.max(size, actual) + 1);
  const likeness = inlined && actual > size ? Math.sqrt(ratio) : ratio;
  // What it uses may be in another file.
  const isBlind = used.length === 0 || unit.imports.length > 0 || uses.length === 0;
  const usedShare = used.filter(isNear).length / Math.max(1, used.length);
  // A sketch of two or three marks fits much by chance.
  const chance = 0.2 / (1 + ownShare * own.length + usedShare * used.length);
  return 0.55 * ownShare + 0.3 * likeness + 0.15 * Math.max(usedShare, isBlind ? 0.7 : 0) - chance;
}

function pairingsOf(unit: Unit, signature: Signature): Pairing[] {
  const byMark = sketchesByMark(signature);
  const best = new Map<string, number>();
  for (const sketch of new Set([...marksOf(unit)].flatMap((mark) => byMark.get(mark) ?? []))) {
    const fit = fitOf(unit, sketch);
    if (fit >= Math.max(LEAST_FIT - ORDER_BONUS, best.get(sketch.name) ?? 0))
      best.set(sketch.name, fit);
  }
  return [...best].map(([name, fit]) => ({ unit, name, fit })).sort((a, b) => b.fit - a.fit);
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
  const ordered = inOrder(found, signature);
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
    const rival = choices.get(unit)?.find((one) => one.name !== name && !taken.has(one.name));
    choices.delete(unit);
    if (rival && fit - rival.fit < LEAST_LEAD) continue;
    names.set(unit, name);
    taken.add(name);
  }
  return names;
}
