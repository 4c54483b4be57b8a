import type { Span } from '../../code/edit.ts';
import { type Node, childrenOf } from '../../code/walk.ts';
import type { Shingles } from './landmarks.ts';
import { DISTINCTIVE, type Signature } from './signatures.ts';

/** A stretch of code that reads as one library. */
export interface Segment extends Span {
  /** The signature's shingles found in it. */
  readonly hits: readonly number[];
  readonly samples: number;
}

// Log odds of library code against the app's own code, for one sampled shingle.
const DISTINCTIVE_HIT = 2.5;
const COMMON_HIT = 0.8;
const MISS = -1;
/** The price of passing between library and own code. It bridges what a minifier reshaped. */
const SWITCH = 9;

interface Sample {
  readonly hash: number;
  readonly offset: number;
  readonly odds: number;
}

function samplesOf({ hashes, offsets }: Shingles, { rate, flags }: Signature): Sample[] {
  const samples: Sample[] = [];
  for (let index = 0; index < hashes.length; index++) {
    const hash = (hashes[index] ?? 0) | 0;
    if ((hash & (rate - 1)) !== 0) continue;
    const found = flags.get(hash);
    const hitOdds = (found ?? 0) & DISTINCTIVE ? DISTINCTIVE_HIT : COMMON_HIT;
    samples.push({ hash, offset: offsets[index] ?? 0, odds: found ? hitOdds : MISS });
  }
  return samples;
}

/** The likeliest labelling of the samples as library (1) or own code (0), by Viterbi's method. */
function label(samples: readonly Sample[]): Uint8Array {
  const leads = new Float32Array(samples.length);
  let lead = 0;
  samples.forEach(({ odds }, index) => {
    lead = Math.max(-SWITCH, Math.min(SWITCH, lead)) + odds;
    leads[index] = lead;
  });
  const labels = new Uint8Array(samples.length);
  let isLibrary = lead > 0;
  for (let index = samples.length - 1; index >= 0; index--) {
    const here = leads[index] ?? 0;
    if (Math.abs(here) > SWITCH) isLibrary = here > 0;
    labels[index] = isLibrary ? 1 : 0;
  }
  return labels;
}

export function findSegments(shingles: Shingles, signature: Signature): Segment[] {
  const samples = samplesOf(shingles, signature);
  const labels = label(samples);
  const segments: Segment[] = [];
  for (let from = labels.indexOf(1); from >= 0;) {
    const next = labels.indexOf(0, from);
    const run = samples.slice(from, next < 0 ? undefined : next);
    const hits = run.filter(({ odds }) => odds > 0);
    const [first, last] = [hits[0], hits.at(-1)];
    if (first && last && hits.filter(({ odds }) => odds === DISTINCTIVE_HIT).length >= 2) {
      const found = hits.map(({ hash }) => hash);
      segments.push({
        start: first.offset,
        end: last.offset + 1,
        hits: found,
        samples: run.length,
      });
    }
    from = next < 0 ? -1 : labels.indexOf(1, next);
  }
  return segments;
}

/** Widens a span to whole syntax nodes, by at most `slack` characters at each end. */
export function snapToNodes(root: Node, { start, end }: Span, slack: number): Span {
  const outermostAt = (offset: number): Node | undefined => {
    const holds = (node: Node): boolean => node.start <= offset && offset < node.end;
    let node = childrenOf(root).find(holds);
    while (node && (node.start < start - slack || node.end > end + slack)) {
      node = childrenOf(node).find(holds);
    }
    return node;
  };
  return { start: outermostAt(start)?.start ?? start, end: outermostAt(end - 1)?.end ?? end };
}
