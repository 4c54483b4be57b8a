import { liveKids } from '../compare/hash.ts';
import { behaviourOf } from '../normal/definitions.ts';
import {
  type NormalForm,
  type Routine,
  type Term,
  UNDEFINED,
  type Variable,
  homeOf,
  isHeld,
  kidOf,
  term,
} from '../term.ts';

/**
 * Spells out the whole normal form of a standalone helper. A function that is never reassigned
 * stands where it is first named, because minifiers move one that is named once to that place.
 */
export function fingerprintOf({ body, top }: NormalForm): string {
  const numbers = new Map<Variable | Routine | undefined, number>([[top, 0]]);
  const words: unknown[] = [];

  const spellVariable = (variable: Variable): void => {
    const { definition, writes, owner } = variable;
    const isMet = numbers.has(variable);
    const fixed = writes === 0 ? definition?.detail?.routine : undefined;
    if (definition && fixed && !numbers.has(fixed) && homeOf(owner) === top)
      return spell(definition);
    if (fixed && homeOf(owner) === top) return void words.push(['again', numbers.get(fixed)]);
    if (!isMet) numbers.set(variable, numbers.size);
    words.push([numbers.get(variable), behaviourOf(variable), numbers.get(homeOf(owner))]);
    if (definition && !isMet) spell(term('definition', definition, [definition]));
  };

  const spell = (found: Term): void => {
    if (isHeld(found)) return void words.push('held');
    if (found.variable) return spellVariable(found.variable);
    if (found.op === 'method') return spell(kidOf(found, 0));
    const routine = found.detail?.routine;
    if (routine) numbers.set(routine, numbers.size);
    // The only functions that a helper constructs without using their `this` are empty.
    if (routine?.isConstructor && isEmpty(found)) words.push('constructor');
    const kids = liveKids(found);
    words.push(found.op, kids.length);
    kids.forEach(spell);
  };

  spell(body);
  return JSON.stringify(words);
}

function isEmpty(callable: Term): boolean {
  const [first] = liveKids(kidOf(callable, 2));
  return first?.op === 'return' && kidOf(first, 0).op === UNDEFINED;
}
