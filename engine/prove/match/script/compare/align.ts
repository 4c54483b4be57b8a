// Guesses which terms of two lists belong together. A wrong guess only shows more differences.
import { type Pairing, pairUp } from '../../pair-up.ts';
import { type Term, visitTerms } from '../term.ts';
import { hashOf, mix } from './hash.ts';
import type { Links } from './links.ts';

export function haveOneShape(donor: readonly Term[], candidate: readonly Term[]): boolean {
  return (
    donor.length === candidate.length &&
    donor.every((one, index) => hashOf(one) === hashOf(candidate[index] as Term))
  );
}

/** Tells `a()` from `b()` once either is bound. */
function boundHash(root: Term, links: Links): number {
  let hash = hashOf(root);
  visitTerms(root, ({ variable, detail }) => {
    if (variable) hash = mix(hash, links.of(variable)?.donor.start ?? 0);
    return !detail?.routine;
  });
  return hash;
}

/** What a term starts with, which an edit further in leaves alone. */
function headOf({ op, kids: [first], detail }: Term): string {
  if (detail?.routine || !first) return op;
  return `${op} ${op === 'init' ? first.op : headOf(first)}`;
}

export function align(donor: readonly Term[], candidate: readonly Term[], links: Links): Pairing[] {
  return pairUp(donor, candidate, [
    (one) => String(boundHash(one, links)),
    (one) => String(hashOf(one)),
    headOf,
  ]);
}

/** Pairs equal shapes wherever they stand, and the rest in order. */
export function pairLoosely<Item>(
  donor: readonly Item[],
  candidate: readonly Item[],
  termOf: (item: Item) => Term,
): [Item | undefined, Item | undefined][] {
  const waiting = Map.groupBy(donor.toReversed(), (item) => hashOf(termOf(item)));
  const twins = candidate.map((item) => waiting.get(hashOf(termOf(item)))?.pop());
  const taken = new Set(twins);
  const rest = donor.filter((item) => !taken.has(item));
  const isOneForOne = rest.length === twins.filter((twin) => !twin).length;
  const pairs = candidate.map((item, index): [Item | undefined, Item] => [
    twins[index] ?? (isOneForOne ? rest.shift() : undefined),
    item,
  ]);
  return [...pairs, ...rest.map((item): [Item, undefined] => [item, undefined])];
}
