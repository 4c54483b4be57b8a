// Looks each unit's prints up, and weighs what is found.
import type { Unit } from './outline.ts';
import { forEachRun, wholePrintOf } from './prints.ts';
import type { Signature } from './signature-file.ts';
import { TELLING, lookUpIn } from './signatures.ts';

export interface Evidence {
  readonly unit: Unit;
  /** How many runs of words it has. */
  readonly runs: number;
  /** For each library that has some of its prints, their weight. One telling print weighs 1. */
  readonly weights: ReadonlyMap<Signature, number>;
  readonly hits: readonly Hit[];
}

interface Hit {
  readonly signature: Signature;
  readonly hash: number;
  readonly flags: number;
  readonly isWhole: boolean;
}

const PLAIN_WEIGHT = 0.4;
const WHOLE_WEIGHT = 1.5;
/** A bundle may hold a library twice. A print that it has more often is how the library is used. */
const FREE_REPEATS = 2;

export function weighUnits(units: readonly Unit[], signatures: readonly Signature[]): Evidence[] {
  const lookUp = lookUpIn(signatures);
  const repeats = new Map<number, number>();
  const found = units.map((unit) => {
    const hits: Hit[] = [];
    let runs = 0;
    const find = (hash: number, isWhole: boolean): void => {
      const before = hits.length;
      lookUp(hash, (signature, flags) => hits.push({ signature, hash, flags, isWhole }));
      if (hits.length > before) repeats.set(hash, (repeats.get(hash) ?? 0) + 1);
    };
    forEachRun(unit, (hash) => {
      runs++;
      find(hash, false);
    });
    const whole = wholePrintOf(unit);
    if (whole !== undefined) find(whole, true);
    return { unit, runs, hits };
  });
  return found.map((evidence) => {
    const weights = new Map<Signature, number>();
    for (const { signature, hash, flags, isWhole } of evidence.hits) {
      const kind = (flags & TELLING ? 1 : PLAIN_WEIGHT) * (isWhole ? WHOLE_WEIGHT : 1);
      const share = Math.min(1, FREE_REPEATS / (repeats.get(hash) ?? 1));
      weights.set(signature, (weights.get(signature) ?? 0) + kind * share);
    }
    return { ...evidence, weights };
  });
}

/** Code with less than this share of the prints that the library's own would have is not its. */
const BREAK_EVEN = 0.25;
/** So that a stretch does not reach over code that says nothing. */
const UNIT_COST = 0.002;

/** The weight that a unit must have to speak for a library, not against it. */
export function costOf({ runs }: Evidence, { density }: Signature): number {
  return BREAK_EVEN * runs * density + UNIT_COST;
}

export function scoreOf(evidence: Evidence, signature: Signature): number {
  return (evidence.weights.get(signature) ?? 0) - costOf(evidence, signature);
}
