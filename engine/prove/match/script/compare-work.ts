// Runs in a worker, where a script that is too large or too deep cannot take the engine down.
import type { Work } from '../../../code/analysis.ts';
import { tryParse } from '../../../code/parse.ts';
import { releaseMemoryNow } from '../../../support/memory.ts';
import type { Comparison } from '../comparison.ts';
import { compareScripts } from './compare.ts';
import { type Loading, normalFormOf } from './normal-form.ts';
import type { Rule } from './normal/rules.ts';
import type { NormalForm } from './term.ts';

export interface ScriptPair extends Loading {
  readonly donor: string;
}

/** A comparison, or why there can be none. */
export type ScriptOutcome = Comparison | { readonly obstacle: string; readonly at: number };

/** Throws a `SyntaxError`, with an offset as its cause, for what is not plain JavaScript. */
export function formOf(text: string, loading: Loading, rules?: readonly Rule[]): NormalForm {
  const outcome = tryParse('script.js', text, {
    sourceType: loading.isModule ? 'module' : 'script',
  });
  if (outcome.ok) return normalFormOf(outcome.source, loading, rules);
  const { message, offset } = outcome.fault;
  // The pool tries again with a larger stack.
  if (message.startsWith('Maximum call stack')) throw new RangeError(message);
  throw new SyntaxError(message, { cause: offset });
}

export function compareTexts(
  candidate: string,
  pair: ScriptPair,
  rules?: readonly Rule[],
): ScriptOutcome {
  let donor: NormalForm | undefined;
  try {
    donor = formOf(pair.donor, pair, rules);
    // The donor's syntax tree is done with, and is as large as the one that comes next.
    releaseMemoryNow();
    const built = formOf(candidate, pair, rules);
    const comparison = compareScripts(donor, built);
    if (comparison.differences.length === 0 || !(donor.isRaised || built.isRaised))
      return comparison;
    // A helper may be read on one side only. Either comparison is a proof.
    const plain = compareTexts(candidate, { ...pair, keepsHelpers: true }, rules);
    const isBetter =
      'differences' in plain && plain.differences.length <= comparison.differences.length;
    return isBetter ? plain : comparison;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const at = donor && typeof error.cause === 'number' ? error.cause : 0;
    return { obstacle: `${donor ? 'In the build' : 'In the donor'}: ${error.message}`, at };
  }
}

export const work: Work<ScriptPair, ScriptOutcome> = (text, pair) => compareTexts(text, pair);
