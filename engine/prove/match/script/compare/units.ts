// A unit is what evidence is given for: a function without those inside it, or a top-level statement.
import type { Span } from '../../../../code/edit.ts';
import { sha256 } from '../../../../support/hash.ts';
import { shorten } from '../../../../support/text.ts';
import type { Difference } from '../../comparison.ts';
import { behaviourOf } from '../normal/definitions.ts';
import { type Term, homeOf, soleDefinitionOf, visitTerms } from '../term.ts';
import type { Texts } from './appearance.ts';
import type { Link, Links } from './links.ts';

export interface Unit {
  readonly kind: 'function' | 'top-level';
  readonly name: string;
  /** A side that lacks the unit has an empty `none` at its place. */
  readonly donor: Term;
  readonly candidate: Term;
  /** Nothing can use the function as a constructor. */
  readonly isOnlyCalled?: boolean;
  /** One side has a compiler's spelling where the other has not. */
  isLifted?: boolean;
  /** For an added statement: how many others were added right before it. */
  rank?: number;
  /** Where the two sides first part. */
  parting?: { readonly donor: Span; readonly candidate: Span; readonly why?: string };
  readonly changed: Span[];
}

const QUOTE_LENGTH = 60;
const MAX_OUTER = 40;

function quote(text: string, { start, end }: Span): string {
  const piece = text.slice(start, Math.min(end, start + 10 * QUOTE_LENGTH));
  return `\`${shorten(piece.replace(/\s+/g, ' '), QUOTE_LENGTH)}\``;
}

function describe(donor: Span, candidate: Span, texts: Texts): string {
  const [before, now] = [quote(texts.donor, donor), quote(texts.candidate, candidate)];
  if (donor.start === donor.end) return `${now} is not in the donor.`;
  if (candidate.start === candidate.end) return `The donor has ${before} here.`;
  return `${now} stands where the donor has ${before}.`;
}

/** The unit's terms, with each variable known by its counterpart in the donor. */
function contextOf(unit: Unit, links: Links): string {
  const words: unknown[] = [unit.name, unit.rank];
  const note = (found: Term): void => {
    const { op, variable } = found;
    if (!variable) return void words.push(op);
    const { name, owner, definition } = variable;
    const link = links.of(variable);
    words.push([
      link?.donor.start ?? name,
      behaviourOf(variable),
      homeOf(owner)?.label,
      !definition,
    ]);
    // A definition that was compared in the place of its name has no unit of its own.
    const inPlace = link ? undefined : soleDefinitionOf(found);
    if (inPlace) visitTerms(inPlace, note);
  };
  visitTerms(unit.candidate, note);
  return sha256(JSON.stringify(words));
}

/** The outer variables that either side uses, each with its counterpart. */
function outerOf(unit: Unit, links: Links): Difference['outer'] {
  const found = new Set<Link>();
  for (const side of [unit.donor, unit.candidate]) {
    visitTerms(side, ({ variable }) => {
      const isOuter = variable && (variable.start < side.start || variable.start >= side.end);
      const link = isOuter && links.of(variable);
      if (link && found.size < MAX_OUTER) found.add(link);
    });
  }
  const placeOf = ({ start, end }: Span): Span => ({ start, end });
  return [...found].map((link) => ({
    donor: placeOf(link.donor),
    candidate: placeOf(link.candidate),
  }));
}

export function differenceOf(unit: Unit, links: Links, texts: Texts): Difference[] {
  const { kind, name, donor, candidate, parting, changed } = unit;
  if (!parting) return [];
  const sideOf = ({ start, end }: Span, at: Span): Difference['donor'] => ({
    start,
    end,
    at: at.start,
  });
  return [
    {
      kind,
      name,
      message: parting.why ?? describe(parting.donor, parting.candidate, texts),
      donor: sideOf(donor, parting.donor),
      candidate: sideOf(candidate, parting.candidate),
      changed: changed.map(({ start, end }) => ({ start, end })),
      context: contextOf(unit, links),
      outer: kind === 'function' ? outerOf(unit, links) : undefined,
    },
  ];
}
