import { indexFrom } from './spans.ts';

/** Both counted from 1. Columns are UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface LineIndex {
  readonly lineCount: number;
  positionAt(offset: number): Position;
  offsetAt(position: Position): number;
}

export function lineIndexOf(text: string): LineIndex {
  const starts = [0];
  for (const { index, 0: ending } of text.matchAll(/\r\n?|\n/g)) starts.push(index + ending.length);
  return {
    lineCount: starts.length,
    positionAt(offset) {
      const line = Math.max(1, indexFrom(starts, offset + 1));
      return { line, column: offset - (starts[line - 1] ?? 0) + 1 };
    },
    offsetAt: ({ line, column }) => (starts[line - 1] ?? text.length) + column - 1,
  };
}
