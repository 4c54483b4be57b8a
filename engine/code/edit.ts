import { DrydockError } from '../support/errors.ts';

/** Replaces the half-open range from `start` to `end`. An empty range inserts. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface TextEdit extends Span {
  readonly text: string;
}

/** Sorts spans by place, and refuses any that overlap or lie outside `length`. */
export function orderSpans<Edit extends Span>(edits: readonly Edit[], length: number): Edit[] {
  const ordered = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  let reached = 0;
  for (const { start, end } of ordered) {
    const isWhole = Number.isInteger(start) && Number.isInteger(end);
    if (!isWhole || start < 0 || end < start || end > length) {
      throw new DrydockError('bad-edit', `The range ${start}–${end} is not within 0–${length}.`);
    }
    if (start < reached) {
      throw new DrydockError('bad-edit', `The range ${start}–${end} overlaps the one before it.`);
    }
    reached = end;
  }
  return ordered;
}

/** The one edit composer. Whatever no edit covers stays as it was. */
export function applyTextEdits(text: string, edits: readonly TextEdit[]): string {
  const parts: string[] = [];
  let reached = 0;
  for (const edit of orderSpans(edits, text.length)) {
    parts.push(text.slice(reached, edit.start), edit.text);
    reached = edit.end;
  }
  parts.push(text.slice(reached));
  return parts.join('');
}

/** A range of a text, with those of `edits` that lie in it. */
export function sliceWith(text: string, span: Span, edits: readonly TextEdit[] = []): string {
  const inside = edits
    .filter(({ start, end }) => start >= span.start && end <= span.end)
    .map((edit) => ({ ...edit, start: edit.start - span.start, end: edit.end - span.start }));
  return applyTextEdits(text.slice(span.start, span.end), inside);
}
