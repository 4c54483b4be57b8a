// A bundler keeps a package's code together, so libraries are found as stretches of units.
import { type Evidence, scoreOf } from './evidence.ts';
import type { Signature } from './signature-file.ts';

export interface Stretch {
  readonly signature: Signature;
  readonly members: readonly Evidence[];
  readonly score: number;
}

/** The price of passing between the app and a library, in a module and between a table's modules. */
const EDGE = { inside: 1.4, between: 0.9 };

function candidatesIn(units: readonly Evidence[]): Signature[] {
  const totals = new Map<Signature, number>();
  for (const evidence of units) {
    for (const signature of evidence.weights.keys()) {
      const gain = Math.max(0, scoreOf(evidence, signature));
      totals.set(signature, (totals.get(signature) ?? 0) + gain);
    }
  }
  return [...totals].filter(([, total]) => total > 2 * EDGE.between).map(([one]) => one);
}

/** The likeliest stretches of some units that are in source order, by Viterbi's method. */
export function findStretches(units: readonly Evidence[]): Stretch[] {
  const candidates = candidatesIn(units);
  // For each library, the best score of a labelling that ends in it, and where that stretch began.
  const scores = new Float64Array(candidates.length).fill(-Infinity);
  const starts = new Int32Array(candidates.length);
  /** By the index after its end, the last stretch of the best labelling up to there. */
  const endings = new Map<number, { signature: Signature; from: number }>();
  let best = 0;
  for (let index = 0; index <= units.length; index++) {
    const [before, here] = [units[index - 1], units[index]];
    const isInside = before && here && before.unit.module === here.unit.module;
    const edge = isInside ? EDGE.inside : EDGE.between;
    candidates.forEach((signature, which) => {
      const closed = (scores[which] as number) - edge;
      if (closed <= best) return;
      best = closed;
      endings.set(index, { signature, from: starts[which] as number });
    });
    if (!here) break;
    candidates.forEach((signature, which) => {
      if (best - edge >= (scores[which] as number)) {
        scores[which] = best - edge;
        starts[which] = index;
      }
      scores[which]! += scoreOf(here, signature);
    });
  }
  const stretches: Stretch[] = [];
  for (let end = units.length; end > 0;) {
    const { signature, from = end - 1 } = endings.get(end) ?? {};
    if (signature) {
      const members = units.slice(from, end);
      const score = members.reduce((sum, member) => sum + scoreOf(member, signature), 0);
      stretches.push({ signature, members, score });
    }
    end = from;
  }
  return stretches.reverse();
}
