// A state machine, once the words of its runtime have been read: numbered blocks and try ranges.
import type { Span } from '../../../../../code/edit.ts';
import { type Term, term } from '../../term.ts';
import { withKids } from '../scene.ts';

export interface Region {
  readonly start: number;
  readonly rescue: number | undefined;
  readonly finish: number | undefined;
  /** The first label after it. */
  readonly end: number;
}

export interface Machine {
  /** In rising order. No block runs on into the next. */
  readonly blocks: Map<number, Term[]>;
  readonly regions: readonly Region[];
  /** The runtime throws into the machine only where the sent value is read. */
  readonly mustReadSent: boolean;
}

/** Thrown where a machine, or a function that is compared with one, has no certain reading. */
export class Unreadable extends Error {}

export function insist(condition: unknown): asserts condition {
  if (!condition) throw new Unreadable();
}

export function ifReadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

export const jumpTo = (label: number, at: Span): Term => term(`jump to ${label}`, at);

/** Yields, and goes on at `label`, which may read the `sent` value. */
export function suspend(op: 'yield' | 'yield*', value: Term, label: number, at: Span): Term {
  return term(`jump suspend ${label}`, at, [term(op, at, [value])]);
}

/** A copy of some code with parts replaced. Functions inside it are kept as they are. */
export function mapOwnCode(found: Term, replace: (part: Term) => Term | undefined): Term {
  if (found.detail?.routine || found.op === 'class') return found;
  const replaced = replace(found);
  if (replaced || found.kids.length === 0) return replaced ?? found;
  return withKids(
    found,
    found.kids.map((kid) => mapOwnCode(kid, replace)),
  );
}
