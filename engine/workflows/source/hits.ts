import type { Span } from '../../code/edit.ts';
import { lineIndexOf } from '../../code/positions.ts';
import type { SourceHit } from '../../protocol/source.ts';

const SHOWN_BEFORE = 40;
const SHOWN_FROM = 120;

export function hitsIn(file: string, text: string, spans: readonly Span[]): SourceHit[] {
  if (spans.length === 0) return [];
  const lines = lineIndexOf(text);
  return spans.map(({ start, end }) => {
    const { line, column } = lines.positionAt(start);
    const head = text.slice(start - Math.min(column - 1, SHOWN_BEFORE), start).trimStart();
    const [tail = ''] = text.slice(start, start + SHOWN_FROM).split(/[\r\n]/);
    return {
      file,
      line,
      column,
      length: end - start,
      excerpt: head + tail,
      excerptAt: head.length,
    };
  });
}
