// Finds the part of a statement that is worked out before anything that could be seen.
import { type Term, isConstant, kidOf } from '../term.ts';
import { isStore, withKids } from './scene.ts';

export interface Search {
  /** The term to put in the place of the part that is looked for. */
  replace(found: Term): Term | undefined;
  /** Whether a name or a property gives the same if it is read on the other side of that part. */
  isQuiet(read: Term): boolean;
}

/** These work out their kids in order, and do nothing else until then. */
const IN_ORDER =
  /^(do|return|throw|array|object|init|call|new|await|yield\*?|jump suspend .*|typeof|minus|plus|void|instanceof|in|[.,!~^|&%*/+<>-]|===?|[<>]=|<<|>>>?|\*\*)$/;
const FIRST_ONLY = /^(if|switch|all|&&|\|\||\?:|\.\.\.|template .*)$/;
const WITHOUT_EFFECT = /^(array|object|init|none|this \d+)$/;

/** Gives the changed term, or else whether all of it is quiet. */
function visit(found: Term, search: Search, isTarget = false): Term | boolean {
  const replaced = search.replace(found);
  if (replaced) return replaced;
  const { op, kids, variable } = found;
  if (variable) return isTarget || search.isQuiet(found);
  if (isConstant(found)) return true;
  const isInOrder = IN_ORDER.test(op) || isStore(found);
  const count = isInOrder ? kids.length : Number(FIRST_ONLY.test(op));
  for (let index = 0; index < count; index++) {
    const kid = kidOf(found, index);
    const isWritten = index === 0 && isStore(found);
    // A pattern takes its parts only once the value is there.
    const outcome = (isWritten && kid.op.endsWith('-pattern')) || visit(kid, search, isWritten);
    if (outcome === false) return false;
    if (outcome !== true) return withKids(found, kids.with(index, outcome));
  }
  return WITHOUT_EFFECT.test(op) || (isTarget && op === '.') || search.isQuiet(found);
}

/** A copy of the statement with that part replaced. The statement itself stays as it is. */
export function replaceFirstStep(statement: Term | undefined, search: Search): Term | undefined {
  const outcome = statement && visit(statement, search);
  return typeof outcome === 'object' ? outcome : undefined;
}
