import type { Span } from './edit.ts';

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export function totalLength(spans: readonly Span[]): number {
  return spans.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** How much of `span` the disjoint `others` cover. */
export function overlapLength(span: Span, others: readonly Span[]): number {
  const shared = ({ start, end }: Span): number =>
    Math.max(0, Math.min(end, span.end) - Math.max(start, span.start));
  return others.reduce((sum, other) => sum + shared(other), 0);
}

/** Sorts spans, and joins those that touch. */
export function mergeSpans(spans: readonly Span[]): Span[] {
  const merged: { start: number; end: number }[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}

/** What is left of `span` without the sorted, disjoint `holes`. */
export function subtractSpans(span: Span, holes: readonly Span[]): Span[] {
  const left: Span[] = [];
  let start = span.start;
  for (const hole of holes) {
    if (hole.end <= start || hole.start >= span.end) continue;
    if (hole.start > start) left.push({ start, end: hole.start });
    start = hole.end;
  }
  return start < span.end ? [...left, { start, end: span.end }] : left;
}

/** The one of the sorted, disjoint `spans` that holds `offset`. */
export function spanAt<Item extends Span>(
  spans: readonly Item[],
  offset: number,
): Item | undefined {
  const span = spans[firstWhere(spans, ({ end }) => end > offset)];
  return span && span.start <= offset ? span : undefined;
}

/** The index at which `test` turns true, in a list where it stays true from there on. */
export function firstWhere<Item>(sorted: readonly Item[], test: (item: Item) => boolean): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(sorted[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the first of the sorted offsets or spans that starts at or after `offset`. */
export function indexFrom(sorted: readonly (number | { start: number })[], offset: number): number {
  return firstWhere(sorted, (item) => (typeof item === 'number' ? item : item.start) >= offset);
}
