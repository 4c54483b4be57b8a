import type { Conflict } from '../../../protocol/merge.ts';
import { shorten } from '../../../support/text.ts';
import { type Span, type TextEdit, applyTextEdits, sliceWith } from '../../../code/edit.ts';
import { lineIndexOf } from '../../../code/positions.ts';
import { editsBetween } from './token-edits.ts';

const CONFLICTS_KEPT = 20;
const EXCERPT_LENGTH = 2000;
/** How far an edit claims the text around it, within its line. Minified lines are far longer. */
const REACH = 160;

interface SidedEdit extends TextEdit {
  readonly side: 'ours' | 'theirs';
  readonly claim: Span;
}

export interface TextVersions {
  readonly base: string;
  readonly ours: string;
  readonly theirs: string;
}

export type TextMerge = { readonly text: string } | { readonly conflicts: Conflict[] };

function lineAround(text: string, { start, end }: Span): Span {
  const head = text.slice(Math.max(0, start - REACH), start);
  const isWholeLines = end > start && text[end - 1] === '\n';
  const tail = isWholeLines ? '' : (text.slice(end, end + REACH).split('\n')[0] ?? '');
  return { start: start - (head.length - head.lastIndexOf('\n') - 1), end: end + tail.length };
}

function keyOf({ start, end, text }: TextEdit): string {
  return `${start} ${end} ${text}`;
}

/**
 * Merges two sets of changes to one text. They conflict where they meet in a line or, with
 * `withinLines`, only where they change the same characters.
 */
export function mergeText({ base, ours, theirs }: TextVersions, withinLines: boolean): TextMerge {
  const [ourEdits, theirEdits] = [editsBetween(base, ours), editsBetween(base, theirs)];
  const [ourKeys, theirKeys] = [new Set(ourEdits.map(keyOf)), new Set(theirEdits.map(keyOf))];
  const sided = (edits: TextEdit[], side: SidedEdit['side'], other: Set<string>): SidedEdit[] =>
    edits
      .filter((edit) => !other.has(keyOf(edit)))
      .map((edit) => ({ ...edit, side, claim: withinLines ? edit : lineAround(base, edit) }));
  const onlyTheirs = sided(theirEdits, 'theirs', ourKeys);
  const clashes = findClashes([...sided(ourEdits, 'ours', theirKeys), ...onlyTheirs]);
  if (clashes.length === 0) return { text: applyTextEdits(base, [...ourEdits, ...onlyTheirs]) };

  const lines = lineIndexOf(base);
  const shown = new Map(clashes.map((clash) => lineAround(base, clash)).map((s) => [s.start, s]));
  const conflicts = [...shown.values()].slice(0, CONFLICTS_KEPT).map((span) => ({
    message: 'Both sides change this code',
    line: lines.positionAt(span.start).line,
    base: shorten(sliceWith(base, span), EXCERPT_LENGTH),
    ours: shorten(sliceWith(base, span, ourEdits), EXCERPT_LENGTH),
    theirs: shorten(sliceWith(base, span, theirEdits), EXCERPT_LENGTH),
  }));
  return { conflicts };
}

function findClashes(edits: readonly SidedEdit[]): Span[] {
  const clashes: Span[] = [];
  const furthest: Partial<Record<SidedEdit['side'], SidedEdit>> = {};
  const ordered = edits.toSorted(
    (a, b) => a.claim.start - b.claim.start || a.claim.end - b.claim.end,
  );
  for (const edit of ordered) {
    const other = furthest[edit.side === 'ours' ? 'theirs' : 'ours'];
    // Two insertions at one place have no order.
    const areInserts = other?.start === edit.end && other.end === edit.start;
    if (other && (other.claim.end > edit.claim.start || areInserts)) {
      clashes.push({
        start: Math.min(other.start, edit.start),
        end: Math.max(other.end, edit.end),
      });
    }
    if (edit.claim.end >= (furthest[edit.side]?.claim.end ?? 0)) furthest[edit.side] = edit;
  }
  return clashes;
}
