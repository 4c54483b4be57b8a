// Where only truth counts, every mix of `!`, `&&` and `||` is written with `!` and `all`.
import { type Term, UNDEFINED, kidOf, term } from '../term.ts';

/** The opposite of a condition. */
export function negated(condition: Term): Term {
  return condition.op === '!' ? kidOf(condition, 0) : term('!', condition, [condition]);
}

function all(at: Term, conditions: readonly Term[]): Term {
  const flat = conditions.flatMap((one) => (one.op === 'all' ? one.kids : one));
  return term('all', at, flat);
}

export function asCondition(value: Term): Term {
  switch (value.op) {
    case '!':
      return negated(asCondition(kidOf(value, 0)));
    case '&&':
      return all(value, value.kids.map(asCondition));
    case '||': {
      const opposites = value.kids.map((kid) => negated(asCondition(kid)));
      return negated(all(value, opposites));
    }
    case '?:': {
      const [test, yes, no] = value.kids as [Term, Term, Term];
      return no.op === UNDEFINED ? all(value, [test, asCondition(yes)]) : value;
    }
    default:
      return value;
  }
}
