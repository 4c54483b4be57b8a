// Runs in a worker: finds those edits of a script that leave each of its functions matching.
import type { Work } from '../../../code/analysis.ts';
import { type Span, type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import type { Assumption } from '../../../protocol/match.ts';
import { formOf } from './compare-work.ts';
import { ALWAYS_ASSUMED, bestWalk } from './compare.ts';
import type { Unit } from './compare/units.ts';
import type { Loading } from './normal-form.ts';
import type { NormalForm } from './term.ts';

/** Edits that make sense only together. */
export type Rewrite = readonly TextEdit[];

export interface Proposed {
  readonly isModule: boolean;
  readonly isInFunction?: boolean;
  readonly rewrites: readonly Rewrite[];
  readonly refused?: readonly Assumption[];
  readonly importedHelpers?: Loading['importedHelpers'];
}

const MAX_ROUNDS = 8;

function touches(edit: Span, { start, end }: Span): boolean {
  return edit.start <= end && edit.end >= start;
}

/** Whether an edit is in a unit's own code, and not within a function inside it. */
function isIn(unit: Unit, inner: readonly Unit[], edit: Span): boolean {
  const holds = ({ donor }: Unit): boolean => donor.start < edit.start && edit.end < donor.end;
  return touches(edit, unit.donor) && !inner.some(holds);
}

function withoutCulprits(rewrites: readonly Rewrite[], units: readonly Unit[]): readonly Rewrite[] {
  const functions = units.filter(({ kind }) => kind === 'function');
  const culprits = new Set<Rewrite>();
  for (const unit of units.filter(({ parting }) => parting)) {
    const { donor, parting } = unit;
    const near = rewrites.filter((edits) => edits.some((edit) => touches(edit, donor)));
    const inner = functions.filter(
      (one) => one !== unit && one.donor.start >= donor.start && one.donor.end <= donor.end,
    );
    const own = near.filter((edits) => edits.some((edit) => isIn(unit, inner, edit)));
    const atParting = own.filter((edits) =>
      edits.some((edit) => touches(edit, parting?.donor ?? donor)),
    );
    for (const rewrite of [atParting, own, near].find(({ length }) => length > 0) ?? [])
      culprits.add(rewrite);
  }
  return culprits.size > 0 ? rewrites.filter((rewrite) => !culprits.has(rewrite)) : [];
}

/** For a text that does not parse: the offset of the fault. */
function formOrFault(text: string, loading: Loading): NormalForm | number {
  try {
    return formOf(text, loading);
  } catch (error) {
    if (error instanceof SyntaxError && typeof error.cause === 'number') return error.cause;
    throw error;
  }
}

/** Drops the rewrite whose edit is the last to start before an offset of the rewritten text. */
function withoutRewriteAt(rewrites: readonly Rewrite[], offset: number): readonly Rewrite[] {
  const edits = rewrites
    .flatMap((rewrite) => rewrite.map((edit) => ({ ...edit, rewrite })))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  let growth = 0;
  let culprit = edits[0]?.rewrite;
  for (const { start, end, text, rewrite } of edits) {
    if (start + growth > offset) break;
    growth += text.length - (end - start);
    culprit = rewrite;
  }
  return rewrites.filter((rewrite) => rewrite !== culprit);
}

/** Gives the text with the rewrites that match. */
export const work: Work<Proposed, string> = (text, { rewrites: proposed, ...given }) => {
  if (given.refused?.some((name) => ALWAYS_ASSUMED.includes(name))) return text;
  const loading: Loading = { url: 'http://file/', isInCycle: true, ...given };
  let rewrites = proposed;
  try {
    const before = formOf(text, loading);
    for (
      let round = 0;
      round < MAX_ROUNDS && rewrites.length > 0 && !before.checksOwnText;
      round++
    ) {
      const rewritten = applyTextEdits(text, rewrites.flat());
      const after = formOrFault(rewritten, loading);
      if (typeof after === 'number') {
        rewrites = withoutRewriteAt(rewrites, after);
        continue;
      }
      const { units } = bestWalk(before, after);
      if (!units.some(({ parting }) => parting)) return rewritten;
      rewrites = withoutCulprits(rewrites, units);
    }
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  return text;
};
