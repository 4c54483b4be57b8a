// Whose each unit is. Prints prove some. The rest follow from who uses whom, since a library never
// uses the app, and from where they stand.
import { totalLength } from '../../code/spans.ts';
import { Attribution } from './attribution.ts';
import { type Evidence, costOf, scoreOf } from './evidence.ts';
import { looksExported, mayBeExport } from './names.ts';
import { claimNeighbours } from './neighbours.ts';
import type { Unit } from './outline.ts';
import { UNNAMED, findPrebuilt } from './prebuilt.ts';
import type { Signature } from './signature-file.ts';
import { type Stretch, findStretches } from './stretches.ts';
import { claimTinyPackages } from './tiny.ts';

/** A library whose stretches score less than this in all is taken for a chance likeness. */
const PROOF = 4;
/** Long code that only just breaks even proves nothing, so this share of its cost is taken off. */
const MARGIN = 0.3;
/** What a stretch may claim for using it: this many characters, and so many for each of its score. */
const CLAIM = { least: 1500, perScore: 1000 };
const PREBUILT_CLAIM = 200_000;
/** Between two proven units, code that lacks more weight than this is not theirs for lying there. */
const QUIET_GAP = 1;

/** No bundler hoists one function of a closed module, so a small likeness to one is a copy. */
function proofOf({ signature: { isOneModule, prints }, members }: Stretch): number {
  const isHoisted = !members[0]?.unit.module;
  return isOneModule && isHoisted
    ? Math.max(PROOF, Math.min(5 * PROOF, prints.length / 50))
    : PROOF;
}

/** Packages share code. A stretch that also fits the library around it in its module is that one's. */
function withHost(stretch: Stretch, index: number, all: readonly Stretch[]): Stretch {
  const { members } = stretch;
  const [before, after] = [all[index - 1], all[index + 1]];
  if (!before || !after || before.signature !== after.signature) return stretch;
  if (before.members.at(-1)?.unit.module !== after.members[0]?.unit.module) return stretch;
  if (before.score + after.score < stretch.score) return stretch;
  const { signature } = before;
  const score = members.reduce((sum, member) => sum + scoreOf(member, signature), 0);
  return score > 0 ? { signature, members, score } : stretch;
}

function provenStretches(evidence: readonly Evidence[]): Stretch[] {
  const leaves = evidence.filter(({ unit }) => unit.inner.length === 0);
  const stretches = findStretches(leaves).map(withHost);
  const totals = new Map<Signature, number>();
  for (const { signature, score, members } of stretches) {
    const cost = members.reduce((sum, member) => sum + costOf(member, signature), 0);
    totals.set(signature, (totals.get(signature) ?? 0) + Math.max(0, score - MARGIN * cost));
  }
  const proven = new Set(
    stretches.filter((one) => (totals.get(one.signature) ?? 0) >= proofOf(one)),
  );
  // Less will do for a package that a proven one is known to import.
  const expected = new Set([...proven].flatMap(({ signature }) => signature.dependencies ?? []));
  return stretches.filter((one) => proven.has(one) || expected.has(one.signature.name));
}

/** The runs of a stretch's members that have no owner yet. Those at its ends may be the app's. */
function gapsIn({ members }: Stretch, owners: ReadonlyMap<Unit, Signature>): Evidence[][] {
  const gaps: Evidence[][] = [[]];
  for (const member of members) {
    if (!owners.has(member.unit)) gaps.at(-1)?.push(member);
    else if (gaps.at(-1)?.length) gaps.push([]);
  }
  return gaps.slice(0, -1).filter(([first]) => first !== members[0]);
}

/** A table's module that holds a proven unit and little else is one package's throughout. */
function isBesideProof(gap: readonly Evidence[], proven: ReadonlySet<unknown>): boolean {
  return gap.every(({ unit }) => unit.module && proven.has(unit.module));
}

/** A small module of the app may lie between two of a library. It is no export, and no effect on one. */
function isInPlace(
  unit: Unit,
  signature: Signature,
  owners: ReadonlyMap<Unit, Signature>,
): boolean {
  if (unit.declares) return mayBeExport(unit, signature);
  return [...unit.uses].some((used) => owners.has(used));
}

export function findOwners(evidence: readonly Evidence[]): Map<Unit, Signature> {
  const units = evidence.map(({ unit }) => unit);
  const attribution = new Attribution(units);
  const { owners } = attribution;
  const stretches = provenStretches(evidence);
  const seeds = stretches.flatMap(({ signature, members, score }) =>
    members
      .filter((member) => scoreOf(member, signature) > 0)
      .map(({ unit }) => ({ unit, signature, score })),
  );
  for (const { unit, signature } of seeds) owners.set(unit, signature);
  for (const { unit, signature, score } of seeds) {
    // A minifier may have put a library's function into the app's statement that calls it.
    // In a table the app's module then stays the app's, for the rest that it holds.
    const isClaimed = attribution.claim(unit, signature, CLAIM.least + CLAIM.perScore * score);
    if (!isClaimed && !(unit.module && score >= 2 * PROOF)) owners.delete(unit);
  }

  const provenModules = new Set([...owners.keys()].map(({ module }) => module));
  for (const stretch of stretches) {
    const { signature } = stretch;
    for (const whole of gapsIn(stretch, owners)) {
      for (const gap of Map.groupBy(whole, ({ unit }) => unit.module).values()) {
        const cost = gap.reduce((sum, member) => sum + costOf(member, signature), 0);
        const isNear = gap[0]?.unit.module ? isBesideProof(gap, provenModules) : cost < QUIET_GAP;
        const limit = totalLength(gap.map(({ unit }) => unit)) + CLAIM.least;
        for (const { unit } of isNear ? gap : []) {
          if (unit.module || isInPlace(unit, signature, owners))
            attribution.claim(unit, signature, limit);
        }
      }
    }
  }
  // What one library uses in the midst of another is the other's.
  for (const { signature, members } of stretches) {
    for (const { unit } of members) {
      if (owners.has(unit) && (!unit.module || provenModules.has(unit.module)))
        owners.set(unit, signature);
    }
  }
  returnToNeighbours(evidence, attribution);
  returnToNeighbours(evidence.toReversed(), attribution);
  claimTinyPackages(evidence, attribution);
  claimNeighbours(units, attribution);
  extendEdges(units, attribution);
  extendEdges(units.toReversed(), attribution);
  settleRest(units, attribution);
  for (const unit of findPrebuilt(units, attribution))
    attribution.claim(unit, UNNAMED, PREBUILT_CLAIM);
  settleRest(units, attribution);
  return owners;
}

/** A module's own imports and exports have hardly any words. */
const LINKAGE_WORDS = 3;
/** With fewer marks than this, a unit's likeness to an export says little by itself. */
const TELLING_MARKS = 10;

/** An export too small to have a print is known by its sketch, where it stands beside its package. */
function extendEdges(units: readonly Unit[], attribution: Attribution): void {
  const { owners } = attribution;
  units.forEach((unit, index) => {
    const beside = units[index - 1];
    const signature = beside && beside.module === unit.module && owners.get(beside);
    if (!signature || owners.has(unit)) return;
    const needs = attribution.needsOf(unit).map((needed) => owners.get(needed));
    const isBetween = owners.get(units[index + 1] as Unit) === signature;
    const isTied =
      needs.includes(signature) || unit.marks.size >= TELLING_MARKS || (isBetween && unit.declares);
    if (!isTied || needs.includes(undefined)) return;
    const isTheirs = unit.declares
      ? looksExported(unit, signature)
      : isBetween && unit.words.length <= LINKAGE_WORDS;
    if (isTheirs) owners.set(unit, signature);
  });
}

/** What one library has only for using it is its neighbour's, if it looks like an export of that. */
function returnToNeighbours(evidence: readonly Evidence[], { owners }: Attribution): void {
  evidence.forEach(({ unit, weights }, index) => {
    const beside = evidence[index - 1]?.unit;
    const [owner, signature] = [owners.get(unit), beside && owners.get(beside)];
    if (!owner || !signature || owner === signature || beside?.module !== unit.module) return;
    if (weights.has(owner) || !unit.declares || !looksExported(unit, signature)) return;
    if (!looksExported(unit, owner)) owners.set(unit, signature);
  });
}

/** A wrapper is longer by no more than this than what it holds. */
const WRAPPER_SIZE = 1500;
const INDEX_SIZE = 80;

/** Gives a table's module wholly to a library where all that is left of it only links it to others. */
function settleModule(members: readonly Unit[], attribution: Attribution): void {
  const { owners } = attribution;
  const rest = members.filter((unit) => !owners.has(unit) && unit.inner.length === 0);
  // Bundlers join no CommonJS module with another, so it has one owner.
  const isCommonJs =
    members.some((unit) => unit.setsEsModule || unit.setsExports) &&
    !members.some((unit) => unit.linksEsModule);
  const isOne = isCommonJs && totalLength(rest) < totalLength(members) / 2;
  if (!isOne && rest.flatMap(({ words }) => words).length > LINKAGE_WORDS) return;
  const needs = rest.flatMap((unit) => attribution.needsOf(unit));
  if (needs.some((unit) => !owners.has(unit) && !rest.includes(unit))) return;
  // `module.exports = require(…)` and no more is a package's index.
  const isIndex =
    totalLength(members) < INDEX_SIZE && rest.every(({ words }) => words.length === 0);
  const kin = [...members, ...(isIndex ? needs : [])].find((unit) => owners.has(unit));
  if (kin) for (const unit of rest) owners.set(unit, owners.get(kin) as Signature);
}

function settleRest(units: readonly Unit[], attribution: Attribution): void {
  const { owners } = attribution;
  for (const members of attribution.modules.values()) settleModule(members, attribution);
  for (const unit of units.toReversed()) {
    if (owners.has(unit)) continue;
    // Only the module that declares a variable can assign to it.
    const written = [...unit.writes].find((one) => owners.has(one));
    const isWrapper = unit.end - unit.start - totalLength(unit.inner) < WRAPPER_SIZE;
    const held = isWrapper && unit.inner.every((one) => owners.has(one)) ? unit.inner : [];
    const [largest] = held.toSorted((a, b) => totalLength([b]) - totalLength([a]));
    const signature = owners.get((written ?? largest) as Unit);
    if (signature) attribution.claim(unit, signature, CLAIM.least);
  }
}
