// Runs in a worker, where a script that is too large or too deep cannot take the engine down.
import type { Work } from '../../../code/analysis.ts';
import { type ParsedSource, tryParse } from '../../../code/parse.ts';
import { releaseMemoryNow } from '../../../support/memory.ts';
import type { Comparison } from '../comparison.ts';
import { bestWalk, compareScripts, mayGainAsWritten } from './compare.ts';
import { type Loading, normalFormOf } from './normal-form.ts';
import type { Rule } from './normal/rules.ts';
import { packForm, unpackForm } from './reuse/packed-form.ts';
import { type RenameProof, covers, proofOf } from './reuse/rename-proof.ts';
import { type Skeleton, skeletonOf } from './reuse/skeleton.ts';
import type { NormalForm } from './term.ts';

export interface ScriptPair extends Loading {
  readonly donor: string;
}

/** A comparison, or why there can be none. */
export type ScriptOutcome = Comparison | { readonly obstacle: string; readonly at: number };

/** What earlier comparisons with the same donor have left. */
export interface Kept {
  readonly proofs: readonly RenameProof[];
  readonly donorForm?: Uint8Array;
  /** The caller would keep the donor's form, if it has to be made. */
  readonly wantsDonorForm?: boolean;
}

/** The outcome, with what is worth keeping for the next. */
export interface Worked {
  readonly outcome: ScriptOutcome;
  readonly proof?: RenameProof;
  readonly donorForm?: Uint8Array;
}

function parseAsLoaded(text: string, { isModule }: Loading): ParsedSource {
  const outcome = tryParse('script.js', text, { sourceType: isModule ? 'module' : 'script' });
  if (outcome.ok) return outcome.source;
  const { message, offset } = outcome.fault;
  // The pool tries again with a larger stack.
  if (message.startsWith('Maximum call stack')) throw new RangeError(message);
  throw new SyntaxError(message, { cause: offset });
}

/** Throws a `SyntaxError`, with an offset as its cause, for what is not plain JavaScript. */
export function formOf(text: string, loading: Loading, rules?: readonly Rule[]): NormalForm {
  return normalFormOf(parseAsLoaded(text, loading), loading, rules);
}

function orFault<Result>(work: () => Result): Result | SyntaxError {
  try {
    return work();
  } catch (error) {
    if (error instanceof SyntaxError) return error;
    throw error;
  }
}

interface Built {
  readonly form: NormalForm;
  readonly skeleton: Skeleton | undefined;
}

function readBuild(
  text: string,
  pair: ScriptPair,
  rules?: readonly Rule[],
  kept?: Kept,
): Built | RenameProof {
  const source = parseAsLoaded(text, pair);
  const skeleton = kept && text !== pair.donor ? skeletonOf(source) : undefined;
  const proof = skeleton && kept?.proofs.find((one) => covers(one, skeleton));
  return proof ?? { form: normalFormOf(source, pair, rules), skeleton };
}

function compareOnce(
  candidate: string,
  pair: ScriptPair,
  rules?: readonly Rule[],
  kept?: Kept,
): Worked & { readonly isWorthRetrying?: boolean } {
  const built = orFault(() => readBuild(candidate, pair, rules, kept));
  if ('comparison' in built) return { outcome: built.comparison };
  // That syntax tree is done with, and is as large as the one that comes next.
  releaseMemoryNow();
  const donor = orFault(() =>
    kept?.donorForm ? unpackForm(kept.donorForm, pair.donor) : formOf(pair.donor, pair, rules),
  );
  if (donor instanceof SyntaxError)
    return { outcome: { obstacle: `In the donor: ${donor.message}`, at: 0 } };
  if (built instanceof SyntaxError) {
    const at = typeof built.cause === 'number' ? built.cause : 0;
    return { outcome: { obstacle: `In the build: ${built.message}`, at } };
  }
  const donorForm = kept?.wantsDonorForm && !kept.donorForm ? packForm(donor) : undefined;
  const { form, skeleton } = built;
  const walk = bestWalk(donor, form);
  const outcome = compareScripts(donor, form, walk);
  // A helper is recognised by words in its text, among other things.
  const spelled = [...walk.spelled, ...form.helpers.flatMap(({ spans }) => spans)];
  const proof = skeleton && proofOf(skeleton, spelled, outcome);
  return { outcome, proof, donorForm, isWorthRetrying: mayGainAsWritten(walk, donor, form) };
}

function countDifferences(outcome: ScriptOutcome): number {
  return 'differences' in outcome ? outcome.differences.length : Infinity;
}

function compare(
  candidate: string,
  pair: ScriptPair,
  rules?: readonly Rule[],
  kept?: Kept,
): Worked {
  const { isWorthRetrying, ...worked } = compareOnce(candidate, pair, rules, kept);
  if (!isWorthRetrying) return worked;
  releaseMemoryNow();
  // A helper may be read on one side only. Either comparison is a proof.
  const { outcome } = compareOnce(candidate, { ...pair, keepsHelpers: true }, rules);
  const isBetter = countDifferences(outcome) <= countDifferences(worked.outcome);
  return isBetter ? { ...worked, outcome } : worked;
}

export function compareTexts(
  candidate: string,
  pair: ScriptPair,
  rules?: readonly Rule[],
): ScriptOutcome {
  return compare(candidate, pair, rules).outcome;
}

export const work: Work<{ pair: ScriptPair; kept: Kept }, Worked> = (text, { pair, kept }) =>
  compare(text, pair, undefined, kept);
