import { bindingsOf } from '../../../code/bindings.ts';
import { type ParsedSource, tryParse } from '../../../code/parse.ts';
import { spanAt } from '../../../code/spans.ts';
import type { FunctionNode } from '../../../code/walk.ts';
import { memoize } from '../../../support/memo.ts';
import { findTables } from '../../modules/tables/find.ts';
import type { MappedBundle, MappedSource } from '../bundles.ts';
import { type Leaf, forEachLeaf } from '../fit/leaves.ts';
import { refusal } from '../refusal.ts';
import { adoptComponentCode } from './adopt.ts';
import { type Layout, findLayout } from './pieces.ts';
import { type Segment, readSegments, segmentAt } from './segments.ts';
import { PRELOAD_HINT, isPreloadHint, isTurbopackGlue } from './next.ts';

/** A token of the deployed code, with the place in a source that the map gives for it. */
export interface Landing {
  readonly leaf: Leaf;
  readonly offset: number;
  /** False if the mapping is that of a token before it. */
  readonly isExact: boolean;
}

/** A bundle as it was deployed, with what its map says about each part. */
export interface Deployed extends Layout {
  readonly bundle: MappedBundle;
  readonly parsed: ParsedSource;
  readonly segments: readonly Segment[];
  readonly landings: ReadonlyMap<MappedSource, readonly Landing[]>;
  /** Every offset of a source that some deployed text maps to, in order. */
  readonly reached: ReadonlyMap<MappedSource, readonly number[]>;
}

export const deployedOf = memoize((bundle: MappedBundle): Deployed => {
  const outcome = tryParse('bundle.js', bundle.text);
  if (!outcome.ok) throw refusal(`${bundle.url} does not parse: ${outcome.fault.message}`);
  const parsed = outcome.source;
  bindingsOf(parsed);
  const segments = readSegments(bundle);
  const hasTable = bundle.map.sources.some(({ name }) => name?.startsWith('webpack:'));
  const isTurbopack = bundle.text.slice(0, 200).includes('TURBOPACK');
  const known = (isTurbopack ? findTables(parsed) : [])
    .flatMap(({ entries }) => entries)
    .map(({ ids, factory }): [string, FunctionNode] => [String(ids[0]), factory]);
  const layout = findLayout(parsed.program, segments, hasTable, known);
  adoptComponentCode(layout.pieces, segments);

  const isNext = bundle.text.includes(PRELOAD_HINT);
  const landings = new Map(bundle.sources.map((source) => [source, [] as Landing[]]));
  forEachLeaf(parsed.program, (leaf) => {
    const { start } = leaf.node;
    const segment = segmentAt(segments, start);
    // A mapping lasts until the next one, even over what the bundler wrote after the module.
    if (!segment?.source || segment.start < (spanAt(layout.pieces, start)?.start ?? start)) return;
    if ((isTurbopack && isTurbopackGlue(leaf.node)) || (isNext && isPreloadHint(leaf.node))) return;
    const isExact = segment.start === start;
    landings.get(segment.source)?.push({ leaf, offset: segment.offset, isExact });
  });
  const reached = new Map(bundle.sources.map((source) => [source, [] as number[]]));
  for (const { source, offset } of segments) if (source) reached.get(source)?.push(offset);
  for (const offsets of reached.values()) offsets.sort((a, b) => a - b);
  return { ...layout, bundle, parsed, segments, landings, reached };
});
