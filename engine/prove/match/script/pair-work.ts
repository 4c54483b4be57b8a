// Runs in a worker: lists each function of a built script beside the donor's. It serves people, never a verdict.
import type { Work } from '../../../code/analysis.ts';
import type { Span } from '../../../code/edit.ts';
import { type ScriptPair, formOf } from './compare-work.ts';
import { bestWalk } from './compare.ts';

export interface FunctionPair {
  readonly built: Span;
  /** Empty where the donor lacks the function. */
  readonly donor: Span;
  readonly isSame: boolean;
}

export const work: Work<ScriptPair, FunctionPair[]> = (text, pair) => {
  try {
    return bestWalk(formOf(pair.donor, pair), formOf(text, pair))
      .units.filter(({ kind, candidate }) => kind === 'function' && candidate.end > candidate.start)
      .map(({ candidate, donor, parting }) => ({
        built: { start: candidate.start, end: candidate.end },
        donor: { start: donor.start, end: donor.end },
        isSame: !parting,
      }));
  } catch (error) {
    if (error instanceof SyntaxError) return [];
    throw error;
  }
};
