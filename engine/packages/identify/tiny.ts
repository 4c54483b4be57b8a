// A package of a few lines has too few prints to prove a stretch. It is found where all of it is there.
import { memoize } from '../../support/memo.ts';
import type { Attribution } from './attribution.ts';
import type { Evidence } from './evidence.ts';
import { likestExport } from './names.ts';
import type { Unit } from './outline.ts';
import type { Signature } from './signature-file.ts';
import { MAX_VERSIONS } from './signatures.ts';

const PRINTS = { least: 3, most: 80, share: 0.6 };
const LARGEST = 3000;
const LEAST_FIT = 0.85;
/** Code with more than so many runs of words for each print that was found holds something else too. */
const RUNS_PER_PRINT = 3;

function countByVersion(flags: readonly number[]): number[] {
  return Array.from(
    { length: MAX_VERSIONS },
    (_, bit) => flags.filter((bits) => bits & (1 << bit)).length,
  );
}

const totalsOf = memoize(({ flags }: Signature) => countByVersion([...flags]));

function isTiny(signature: Signature): boolean {
  if (signature.prints.length > MAX_VERSIONS * PRINTS.most) return false;
  return totalsOf(signature).some((total) => total > 0 && total <= PRINTS.most);
}

function isWhole(group: readonly Evidence[], signature: Signature): boolean {
  const hits = group.flatMap((member) => member.hits.filter((hit) => hit.signature === signature));
  const flags = [...new Map(hits.map((hit) => [hit.hash, hit.flags])).values()];
  const runs = group.reduce((sum, member) => sum + member.runs, 0);
  return (
    runs <= RUNS_PER_PRINT * flags.length &&
    countByVersion(flags).some(
      (count, bit) =>
        count >= Math.max(PRINTS.least, PRINTS.share * (totalsOf(signature)[bit] ?? 0)),
    )
  );
}

function fitsExport(unit: Unit, signature: Signature): boolean {
  return (likestExport(unit, signature)?.fit ?? 0) >= LEAST_FIT;
}

export function claimTinyPackages(evidence: readonly Evidence[], attribution: Attribution): void {
  const { owners, modules } = attribution;
  const byUnit = new Map(evidence.map((one) => [one.unit, one]));
  const evidenceOf = (units: Iterable<Unit>): Evidence[] =>
    [...units].flatMap((unit) => (owners.has(unit) ? [] : (byUnit.get(unit) ?? [])));
  const candidatesIn = (units: Iterable<Unit>): Signature[] =>
    [...new Set(evidenceOf(units).flatMap(({ weights }) => [...weights.keys()]))].filter(isTiny);

  for (const members of modules.values()) {
    if (members.some((unit) => owners.has(unit))) continue;
    const isCommonJs = members.some(({ setsExports }) => setsExports);
    const isExported = (one: Signature): boolean =>
      isCommonJs || members.some((unit) => fitsExport(unit, one));
    const signature = candidatesIn(members).find(
      (one) => isWhole(evidenceOf(members), one) && isExported(one),
    );
    if (signature) for (const unit of members) attribution.claim(unit, signature, LARGEST);
  }
  for (const { unit } of evidence) {
    if (!unit.declares || owners.has(unit) || unit.end - unit.start > LARGEST) continue;
    const signature = candidatesIn([unit, ...unit.uses]).find(
      (one) =>
        isWhole(evidenceOf(attribution.reach(unit, LARGEST) ?? []), one) &&
        (unit.setsExports || fitsExport(unit, one)),
    );
    if (signature) attribution.claim(unit, signature, LARGEST);
  }
}
