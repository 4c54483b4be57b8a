import { AnyMap, type SectionedSourceMapInput, decodedMappings } from '@jridgewell/trace-mapping';
import type { Span } from '../../../code/edit.ts';
import { lineIndexOf } from '../../../code/positions.ts';
import { indexFrom } from '../../../code/spans.ts';
import type { MappedBundle, MappedSource } from '../bundles.ts';

/** A run of deployed text, and the place that the map gives for it. */
export interface Segment {
  readonly start: number;
  /** In the map's list of sources. -1 for text that is nobody's. */
  readonly index: number;
  /** Undefined also for what the bundler wrote. */
  readonly source: MappedSource | undefined;
  /** In the source's text. -1 where the line is shorter than the map says. */
  readonly offset: number;
}

/** In the order of the deployed text. */
export function readSegments({ text, map, sources }: MappedBundle): Segment[] {
  const byIndex = new Map(
    sources.map((source) => [source.index, { source, lines: lineIndexOf(source.content) }]),
  );
  const builtLines = lineIndexOf(text);
  const segments: Segment[] = [];
  const rows = decodedMappings(new AnyMap(map.data as SectionedSourceMapInput));
  for (const [row, inRow] of rows.entries()) {
    const rowStart = builtLines.offsetAt({ line: row + 1, column: 1 });
    for (const [column, index = -1, line = 0, sourceColumn = 0] of inRow) {
      const { source, lines } = byIndex.get(index) ?? {};
      const offset = lines?.offsetAt({ line: line + 1, column: sourceColumn + 1 }) ?? -1;
      const isPastLine = offset > (lines?.offsetAt({ line: line + 2, column: 1 }) ?? 0);
      segments.push({ start: rowStart + column, index, source, offset: isPastLine ? -1 : offset });
    }
  }
  return segments;
}

export function segmentAt(segments: readonly Segment[], offset: number): Segment | undefined {
  return segments[indexFrom(segments, offset + 1) - 1];
}

export function segmentsIn(segments: readonly Segment[], { start, end }: Span): Segment[] {
  return segments.slice(indexFrom(segments, start), indexFrom(segments, end));
}
