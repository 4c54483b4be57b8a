// Chooses where one file ends and the next begins. Units never change their order.
import type { Binding } from '../../../code/bindings.ts';
import { totalLength } from '../../../code/spans.ts';
import { type Unit, isBareVar, isPinned } from './graph.ts';
import { subjectRanges } from './subject-ranges.ts';

/** Files aim at an eighth of the app's code, within these sizes. */
const FILE_SIZE = { least: 1200, most: 16_000 };
const SMALLEST_FILE = 300;
/** What follows the last subject starts the app, and is one file up to this size. */
const START_UP_SIZE = 6000;
/** A component or a class gets a file from this size on, which grows with the app. */
const SUBJECT_SIZE = { least: 150, most: 1500, shareOfApp: 1 / 1000 };
/** Using what comes later is rare across modules, and common within one. */
const FORWARD_WEIGHT = 4;

/** For the gap before each unit, the sum of the weights of the ranges that it lies within. */
function sumsOver(
  length: number,
  ranges: Iterable<readonly [number, number, number]>,
): Float64Array {
  const sums = new Float64Array(length + 1);
  for (const [from, to, weight] of ranges) {
    sums[Math.min(from, to) + 1]! += weight;
    sums[Math.max(from, to) + 1]! -= weight;
  }
  for (let index = 1; index <= length; index++) sums[index]! += sums[index - 1]!;
  return sums;
}

interface Gaps {
  /** Positive where a cut would part a variable from code that assigns to it. */
  readonly barred: Float64Array;
  /** How closely the code on both sides belongs together. */
  readonly ties: Float64Array;
}

function weighGaps(units: readonly Unit[]): Gaps {
  const homes = new Map(
    units.flatMap((unit, index) => [...unit.declares].map((one) => [one, index])),
  );
  const userCounts = new Map<Binding, number>();
  for (const binding of units.flatMap(({ uses }) => [...uses])) {
    userCounts.set(binding, (userCounts.get(binding) ?? -1) + 1);
  }
  const barred: [number, number, number][] = [];
  const ties: [number, number, number][] = [];
  units.forEach((unit, index) => {
    for (const binding of unit.uses) {
      const home = homes.get(binding) ?? index;
      if (home === index) continue;
      if (unit.writes.has(binding)) barred.push([home, index, 1]);
      // What few units use, and from close by, is private to a module.
      const closeness = 1 / (Math.abs(index - home) * Math.sqrt(userCounts.get(binding) ?? 1));
      ties.push([home, index, closeness * (home > index ? FORWARD_WEIGHT : 1)]);
    }
  });
  const firstPinned = units.findIndex(isPinned);
  if (firstPinned >= 0) barred.push([firstPinned, units.length - 1, 1]);
  return { barred: sumsOver(units.length, barred), ties: sumsOver(units.length, ties) };
}

/** The gaps at which the evidence says that a module starts. */
function knownCuts(
  units: readonly Unit[],
  lazy: ReadonlySet<Unit>,
  librariesOnly: boolean,
): Set<number> {
  const cuts = new Set([0, units.length]);
  let lastPath: string | undefined;
  units.forEach((unit, index) => {
    const { packageName, path } = unit.origin ?? {};
    if (packageName !== units[index - 1]?.origin?.packageName) cuts.add(index);
    if (packageName || librariesOnly) return;
    if (path && lastPath && path !== lastPath) cuts.add(index);
    lastPath = path ?? lastPath;
    if (!lazy.has(unit)) return;
    // esbuild puts an ES module's functions and variables before the closure that fills them.
    const isEsm = [...unit.writes].some((binding) => !unit.declares.has(binding));
    const isHoisted = (other?: Unit): boolean =>
      !!other &&
      !other.origin?.packageName &&
      (isBareVar(other) || other.node.type === 'FunctionDeclaration');
    let first = index;
    if (isEsm) while (isHoisted(units[first - 1])) first--;
    cuts.add(first).add(index + 1);
  });
  return cuts;
}

/** Groups the units into files. */
export function cutIntoFiles(
  units: readonly Unit[],
  lazy: ReadonlySet<Unit>,
  librariesOnly: boolean,
): Unit[][] {
  const { barred, ties } = weighGaps(units);
  const isOpen = (gap: number): boolean => (barred[gap] ?? 0) < 0.5;
  const ownSize = totalLength(units.filter(({ origin }) => !origin?.packageName));
  const target = Math.max(FILE_SIZE.least, Math.min(FILE_SIZE.most, ownSize / 8));
  const { least, most, shareOfApp } = SUBJECT_SIZE;
  const subjectSize = Math.max(least, Math.min(most, ownSize * shareOfApp));
  const subjects = librariesOnly ? [] : subjectRanges(units, subjectSize, isOpen);
  const subjectStarts = new Set(subjects.map(([from]) => from));

  const weakestGap = (from: number, to: number): number | undefined => {
    const range = units.slice(from, to);
    const size = totalLength(range);
    // Code of one known source or library is whole already.
    if (
      librariesOnly ||
      range.some(({ origin }) => origin?.path) ||
      range.every(({ origin }) => origin)
    )
      return undefined;
    if (size <= (subjectStarts.has(from) ? FILE_SIZE.most : target)) return undefined;
    if (to === units.length && size <= START_UP_SIZE && subjectStarts.size > 0) return undefined;
    let best: { gap: number; cost: number } | undefined;
    let before = 0;
    for (let gap = from + 1; gap < to; gap++) {
      before += totalLength(units.slice(gap - 1, gap));
      const smaller = Math.min(before, size - before);
      if (!isOpen(gap) || smaller < Math.max(SMALLEST_FILE, target / 20)) continue;
      const cost = ((ties[gap] ?? 0) + 0.2) / Math.sqrt(smaller);
      if (!best || cost < best.cost) best = { gap, cost };
    }
    return best?.gap;
  };
  const divide = (from: number, to: number): Unit[][] => {
    const gap = weakestGap(from, to);
    return gap === undefined ? [units.slice(from, to)] : [...divide(from, gap), ...divide(gap, to)];
  };
  const known = knownCuts(units, lazy, librariesOnly);
  const cuts = [...new Set([...known, ...subjects.flat()])].filter(isOpen).sort((a, b) => a - b);
  return cuts.slice(1).flatMap((cut, index) => divide(cuts[index] ?? 0, cut));
}
