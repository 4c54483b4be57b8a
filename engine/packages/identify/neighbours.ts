// Code with too few prints to prove itself, judged by the libraries on both sides of it.
import { totalLength } from '../../code/spans.ts';
import type { Attribution } from './attribution.ts';
import { likestExport, mayBeExport } from './names.ts';
import type { Unit } from './outline.ts';
import { shortMarkOf } from './prints.ts';
import type { Signature } from './signature-file.ts';

/** Units with no owner that follow one another, and the libraries beside them. */
interface Gap {
  readonly units: Unit[];
  readonly before: Signature | undefined;
  after?: Signature;
}

/** How well a unit must fit an export, and how many bits of surprise the fit must hold. */
const NEEDED = { enclosed: { fit: 0.7, bits: 16 }, beside: { fit: 0.75, bits: 28 } };
const ROW = { fit: 0.88, helpers: 20 };
/** How far from a library its next export is looked for. */
const FARTHEST = 6000;
const LARGEST_ENCLOSED = 12_000;
const LARGEST_SCRAPS = 500;
const LEAST_CLAIM = 2500;
const ROUNDS = 4;
const MOST_BITS = 8;

function gapsIn(units: readonly Unit[], { owners }: Attribution): Gap[] {
  const gaps: Gap[] = [];
  const leaves = units.filter(({ inner }) => inner.length === 0);
  for (const members of Map.groupBy(leaves, ({ module }) => module).values()) {
    let gap: Gap = { units: [], before: undefined };
    for (const unit of members) {
      const owner = owners.get(unit);
      if (!owner) {
        if (gap.units.push(unit) === 1) gaps.push(gap);
        continue;
      }
      gap.after = owner;
      gap = { units: [], before: owner };
    }
  }
  return gaps;
}

/** What it says that a unit has a mark, by how few of the file's units have it. */
function surpriseIn(units: readonly Unit[]): (mark: number) => number {
  const counts = new Uint32Array(0x10000);
  for (const { marks } of units) for (const mark of marks) counts[shortMarkOf(mark)]!++;
  return (mark) => Math.min(MOST_BITS, Math.log2(units.length / (counts[mark] || 1)));
}

function isEnclosed({ units, before, after }: Gap): boolean {
  return !!before && before === after && totalLength(units) <= LARGEST_ENCLOSED;
}

function claimExports(
  gap: Gap,
  attribution: Attribution,
  surprise: (mark: number) => number,
): void {
  const { units, before, after } = gap;
  const needed = isEnclosed(gap) ? NEEDED.enclosed : NEEDED.beside;
  const [start, end] = [units[0]?.start ?? 0, units.at(-1)?.end ?? 0];
  for (const unit of units.filter(({ declares }) => declares)) {
    const near = [unit.start - start < FARTHEST && before, end - unit.end < FARTHEST && after];
    for (const signature of new Set(near)) {
      const likest = signature && !attribution.owners.has(unit) && likestExport(unit, signature);
      if (!likest || likest.fit < needed.fit) continue;
      const bits = likest.shared.reduce((sum, mark) => sum + surprise(mark), 0);
      if (bits >= needed.bits)
        attribution.claim(unit, signature, LEAST_CLAIM + totalLength([unit]));
    }
  }
}

/** Takes one small export after another from a library's edge, each with the helpers before it. */
function claimRow(
  units: readonly Unit[],
  signature: Signature | undefined,
  isInMidst: boolean,
  attribution: Attribution,
): void {
  if (!signature) return;
  const { owners } = attribution;
  let skipped: Unit[] = [];
  for (const unit of units) {
    if (owners.has(unit)) continue;
    const fit = unit.declares ? (likestExport(unit, signature)?.fit ?? 0) : 0;
    const reached = fit >= ROW.fit ? (attribution.reach(unit, LEAST_CLAIM) ?? []) : [];
    const isTied = reached.some(({ uses }) =>
      [...uses].some((one) => owners.get(one) === signature),
    );
    const isNext =
      reached.length > 0 && skipped.every((one) => owners.has(one) || reached.includes(one));
    if (isInMidst ? isTied || isNext : isTied && isNext) {
      attribution.claim(unit, signature, LEAST_CLAIM);
      skipped = [];
    } else if (skipped.push(unit) > ROW.helpers) {
      return;
    }
  }
}

/**
 * What a minifier leaves of a library's code: a value that nothing uses, or one that is made of
 * what the library does not export.
 */
function claimScraps(units: readonly Unit[], attribution: Attribution): void {
  const { owners } = attribution;
  const used = new Set(units.flatMap((unit) => (owners.has(unit) ? [] : [...unit.uses])));
  for (const gap of gapsIn(units, attribution).filter(isEnclosed)) {
    const signature = gap.before as Signature;
    const isScrap = (unit: Unit): boolean => {
      const uses = [...unit.uses];
      if (unit.functions > 0 || unit.imports.length > 0 || unit.requests.length > 0) return false;
      if (uses.length === 0) return !used.has(unit) && (!unit.usesGlobal || !!unit.usesHook);
      const isTheirs = uses.every((one) => owners.get(one) === signature);
      return !!unit.declares && isTheirs && uses.some((one) => !mayBeExport(one, signature));
    };
    if (totalLength(gap.units) > LARGEST_SCRAPS || !gap.units.every(isScrap)) continue;
    for (const unit of gap.units) owners.set(unit, signature);
  }
}

export function claimNeighbours(units: readonly Unit[], attribution: Attribution): void {
  const { owners } = attribution;
  if (owners.size === 0) return;
  const surprise = surpriseIn(units);
  for (let round = 0, size = 0; round < ROUNDS && size < owners.size; round++) {
    size = owners.size;
    for (const gap of gapsIn(units, attribution)) {
      claimExports(gap, attribution, surprise);
      claimRow(gap.units, gap.before, isEnclosed(gap), attribution);
      claimRow(gap.units.toReversed(), gap.after, isEnclosed(gap), attribution);
    }
  }
  claimScraps(units, attribution);
}
