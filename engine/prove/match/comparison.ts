import type { Span } from '../../code/edit.ts';
import type { Assumption, UnitKind } from '../../protocol/match.ts';

/** A unit in the text of one side, and the offset at which it first parts from the other. */
export interface Side extends Span {
  readonly at: number;
}

export function needsRefused(assumption: Assumption): string {
  return `This is the same only under the assumption ${assumption}, which was refused.`;
}

export interface Difference {
  readonly kind: UnitKind;
  readonly name: string;
  /** What differs, in a sentence. */
  readonly message: string;
  /** An empty span marks the place of something that this side lacks. */
  readonly donor: Side;
  readonly candidate: Side;
  /** All the code of the candidate's unit that differs, so that coverage can tell if it ran. */
  readonly changed?: readonly Span[];
  /** What the unit's meaning rests on besides its text, such as what its outer names stand for. */
  readonly context?: string;
  /** For a function: where its outer variables are declared, in the script of each side. */
  readonly outer?: readonly { readonly donor: Span; readonly candidate: Span }[];
}

/** What comparing one file of the donor with the same file of the build found. */
export interface Comparison {
  /** How many functions the two hold between them, with each pair counted once. */
  readonly functions: number;
  /** The same for all other units. */
  readonly others: number;
  /** At most one for each unit. */
  readonly differences: readonly Difference[];
  readonly assumptions: readonly Assumption[];
}
