// Lifts that look at one node at a time share one walk, and one trial by the matcher.
import type { Span, TextEdit } from '../../../code/edit.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { indexFrom } from '../../../code/spans.ts';
import { type Node, walk } from '../../../code/walk.ts';
import type { Rewrite } from '../../../prove/match/script/sift-work.ts';
import type { Lift, LiftContext } from '../lift.ts';

export type NodeLift = (
  node: Node,
  source: ParsedSource,
  context: LiftContext,
) => Rewrite | undefined;

/** New text, or a span of the old that stays where it is. */
export type Piece = string | Span;

/** The formatter takes away the parentheses that are not needed. */
export function enclosed(...pieces: Piece[]): Piece[] {
  return ['(', ...pieces, ')'];
}

/** The edits that make `whole` read as `pieces`. Other rewrites are free to change the spans that stay. */
export function respell(whole: Span, pieces: readonly Piece[]): TextEdit[] {
  const edits: TextEdit[] = [];
  let [start, text] = [whole.start, ''];
  for (const piece of [...pieces, { start: whole.end, end: whole.end }]) {
    if (typeof piece === 'string') {
      text += piece;
      continue;
    }
    if (text || start < piece.start) edits.push({ start, end: piece.start, text });
    [start, text] = [piece.end, ''];
  }
  return edits;
}

/** The places of a text that rewrites have taken. */
class Claims {
  /** Two for each offset: the gap before a character, and the character. */
  private readonly taken: Uint8Array;

  constructor(length: number) {
    this.taken = new Uint8Array(2 * length + 2);
  }

  private placesOf({ start, end }: Span): Uint8Array {
    return start === end
      ? this.taken.subarray(2 * start, 2 * start + 1)
      : this.taken.subarray(2 * start + 1, 2 * end);
  }

  claim(edits: Rewrite): boolean {
    const [REPLACED, INSERTED] = [1, 2];
    const isFree = (edit: Span): boolean =>
      this.placesOf(edit).every(
        (mark) => mark === 0 || (mark === INSERTED && edit.start === edit.end),
      );
    if (!edits.every(isFree)) return false;
    for (const edit of edits)
      this.placesOf(edit).fill(edit.start === edit.end ? INSERTED : REPLACED);
    return true;
  }
}

function losesComment({ comments }: ParsedSource, edits: Rewrite): boolean {
  return edits.some(({ start, end }) => {
    const comment = comments[indexFrom(comments, start)];
    return !!comment && comment.start < end && !/^[#@]__PURE__$/.test(comment.value.trim());
  });
}

/** Where two rewrites overlap, the outer or earlier one is proposed. */
export function inOneWalk(name: string, lifts: readonly NodeLift[]): Lift {
  return {
    name,
    propose(source, context) {
      const claims = new Claims(source.text.length);
      const rewrites: Rewrite[] = [];
      walk(source.program, (node) => {
        for (const lift of lifts) {
          const edits = lift(node, source, context);
          if (edits && !losesComment(source, edits) && claims.claim(edits)) rewrites.push(edits);
        }
      });
      return rewrites;
    },
  };
}
