// A function that is only stored cannot run until something reads the variable that holds it.
import { type Term, kidOf, stringOf } from '../term.ts';

function hasFixedKey(member: Term): boolean {
  const key = member.kids[0];
  return !!key && (stringOf(key) !== undefined || key.op.startsWith('private '));
}

/** A static field or block runs at once, with the class for its `this`. */
function staysAsleep(member: Term): boolean {
  return hasFixedKey(member) && member.op !== 'static field';
}

/** A function in what a class extends could keep the class by its own name. */
function isPath({ op, kids }: Term): boolean {
  return kids.length === 0 || (op === '.' && kids.every(isPath));
}

/** The code in a value that working it out does not run, and hands to no other code. */
export function dormantPartsOf(value: Term): Term[] {
  const { op, kids } = value;
  if (op.startsWith('function')) return [value];
  if (op === 'array') return kids.flatMap(dormantPartsOf);
  if (op === 'class')
    return isPath(kidOf(value, 1)) && kids.slice(2).every(staysAsleep) ? kids.slice(2) : [];
  if (op !== 'object') return [];
  const members = kids.filter((member) => /^(init|get|set)$/.test(member.op));
  return members.flatMap((member) => dormantPartsOf(kidOf(member, 1)));
}
