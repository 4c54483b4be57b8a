import type { Span } from '../../code/edit.ts';
import type { ParsedSource } from '../../code/parse.ts';
import type { Node } from '../../code/walk.ts';
import {
  indexFrom,
  mergeSpans,
  overlapLength,
  subtractSpans,
  totalLength,
} from '../../code/spans.ts';
import { landmarksOf, shinglesOf } from './landmarks.ts';
import { type Segment, findSegments, snapToNodes } from './segments.ts';
import { DISTINCTIVE, type Signature, loadSignatures } from './signatures.ts';
import { type StatedVersion, bestFit, chooseVersion, statedVersions } from './version.ts';

/** What one piece of code shows of one library. */
export interface Sighting {
  readonly signature: Signature;
  readonly spans: readonly Span[];
  readonly hits: readonly number[];
  readonly samples: number;
  readonly stated: readonly StatedVersion[];
}

export interface Judgement {
  readonly isPresent: boolean;
  readonly version: string | null;
  readonly closestVersion: string;
  readonly confidence: number;
  readonly evidence: readonly string[];
}

/** Distinct distinctive shingles that prove a library, where every shingle is sampled. */
const PROOF = 24;
/** Less of a whole library than this is another library that it happens to carry. */
const LEAST_SHARE = 0.08;

/** Every library of which `root` shows a trace. No two sightings overlap. */
export function scan(root: Node, signatures = loadSignatures()): Sighting[] {
  const landmarks = landmarksOf(root);
  const shingles = shinglesOf(landmarks);
  const spacing = (root.end - root.start) / Math.max(1, landmarks.words.length);
  const found = signatures
    .map((signature) => ({ signature, segments: findSegments(shingles, signature) }))
    .map((one) => ({ ...one, length: totalLength(one.segments) }))
    .filter(({ length }) => length > 0)
    .sort((a, b) => b.length - a.length);
  let claimed: Span[] = [];
  const sightings: Sighting[] = [];
  for (const { signature, segments } of found) {
    const isFree = (one: Segment): boolean => overlapLength(one, claimed) < totalLength([one]) / 2;
    const free = segments.filter(isFree);
    if (free.length === 0) continue;
    const slack = spacing * (6 + 4 * signature.rate);
    const snapped = mergeSpans(free.map((segment) => snapToNodes(root, segment, slack)));
    const spans = snapped.flatMap((span) => subtractSpans(span, claimed));
    claimed = mergeSpans([...claimed, ...spans]);
    sightings.push({
      signature,
      spans,
      hits: free.flatMap(({ hits }) => hits),
      samples: free.reduce((sum, { samples }) => sum + samples, 0),
      stated: spans.flatMap((span) => statedVersions(landmarks, span, signature)),
    });
  }
  return sightings;
}

/** Weighs all the sightings of one library in an app. */
export function judge(signature: Signature, sightings: readonly Sighting[]): Judgement {
  const allHits = sightings.flatMap(({ hits }) => hits);
  const hits = new Set(allHits);
  const isDistinctive = (hash: number): boolean =>
    ((signature.flags.get(hash) ?? 0) & DISTINCTIVE) > 0;
  const distinctive = [...hits].filter(isDistinctive).length;
  const proof = distinctive / (PROOF / Math.sqrt(Math.min(signature.rate, 4)));
  const agreement = allHits.length / sightings.reduce((sum, { samples }) => sum + samples, 0);
  const fit = bestFit(signature, hits);
  const closestVersion = signature.versions[fit] ?? '';
  const size = [...signature.flags.values()].filter((flags) => (flags >> fit) & 1).length;
  const isEnough = signature.usedInParts || hits.size >= LEAST_SHARE * size;
  const stated = sightings.flatMap((sighting) => sighting.stated);
  const version = chooseVersion(stated, signature, fit);
  const evidence = [
    `${distinctive} runs of property names and strings that only ${signature.name} has`,
    `${Math.round(agreement * 100)}% of the runs sampled in its ranges are in the signature`,
    `closest in shape to ${closestVersion}`,
    ...(version ? [`the code states its version as ${version}`] : []),
  ];
  const confidence = Math.round(100 * (1 - 2 ** -proof) * Math.min(1, agreement + 0.25)) / 100;
  const isPresent = proof >= 1 && agreement >= 0.5 && isEnough;
  return { isPresent, version, closestVersion, confidence, evidence };
}

/** The libraries that a file proves by itself. */
export function librariesIn({ program }: ParsedSource): (Sighting & Judgement)[] {
  return scan(program)
    .map((sighting) => ({ ...sighting, ...judge(sighting.signature, [sighting]) }))
    .filter(({ isPresent }) => isPresent);
}

/** The share of a node that must lie in a library's ranges for it to be that library. */
const WHOLE_SHARE = 0.8;

/**
 * Scans a file once, and then tells which package, if any, each node of it belongs to:
 * a module of a bundler's table, say.
 */
export function packageFinder(source: ParsedSource): (span: Span) => string | undefined {
  const libraries = librariesIn(source);
  const shingles = shinglesOf(landmarksOf(source.program));
  return (span) => {
    const from = indexFrom(shingles.offsets, span.start);
    const to = indexFrom(shingles.offsets, span.end);
    // The first and last shingles reach into the neighbours.
    const inner = [...shingles.hashes.subarray(from + 1, Math.max(from + 1, to - 1))];
    return libraries.find(({ spans, signature: { flags, rate } }) => {
      if (overlapLength(span, spans) < WHOLE_SHARE * (span.end - span.start)) return false;
      // A table's order is arbitrary, so lying between two library modules proves nothing.
      const sampled = inner.filter((hash) => hash % rate === 0);
      const hits = sampled.filter((hash) => flags.has(hash | 0));
      return hits.length > 0 && hits.length >= sampled.length / 2;
    })?.signature.name;
  };
}
