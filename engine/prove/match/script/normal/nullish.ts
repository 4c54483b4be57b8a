// `?.`, `??` and `== null` become the two tests that they make. `held` stands for the value that the
// latest `=== null` looked at, where a compiler has a temporary variable.
import type { Span } from '../../../../code/edit.ts';
import { type Term, UNDEFINED, constant, kidOf, term } from '../term.ts';
import { negated } from './conditions.ts';

const NULL = '#object null';

export function held(at: Span): Term {
  return term('held', at);
}

export function isNullTest({ op, kids }: Term): boolean {
  return op === '===' && kids[1]?.op === NULL;
}

export function isUndefinedTest({ op, kids }: Term): boolean {
  return op === '===' && kids[1]?.op === UNDEFINED;
}

/** Whether a value is null, and whether it is undefined. */
function testsOf(value: Term, at: Span): [Term, Term] {
  return [
    term('===', at, [value, constant(null, at)]),
    term('===', at, [held(at), constant(undefined, at)]),
  ];
}

/** The conditions under which a value is neither. */
export function isPresent(value: Term, at: Span): Term[] {
  return testsOf(value, at).map(negated);
}

/** `a == null` is also true of `document.all`. */
export function looseNull(found: Term): Term | undefined {
  const { op, kids } = found;
  if (op !== '==' && op !== '!=') return undefined;
  if (kids[1]?.op !== NULL && kids[1]?.op !== UNDEFINED) return undefined;
  const tests = testsOf(kidOf(found, 0), found);
  tests[1].detail = { spelling: { assumption: 'document-all', form: 'loose' } };
  const either = term('||', found, tests);
  return op === '==' ? either : term('!', found, [either]);
}

/** What each spelled-out `??` was made from, so that its grouping does not count. */
const OPERANDS = new WeakMap<Term, Term[]>();

export function coalescing(found: Term): Term | undefined {
  if (found.op !== '??') return undefined;
  const operands = found.kids.flatMap((kid) => OPERANDS.get(kid) ?? kid);
  const made = operands.reduce((value, fallback) => {
    const at = { start: found.start, end: Math.max(fallback.end, value.end) };
    return term('?:', at, [term('all', at, isPresent(value, at)), held(value), fallback]);
  });
  OPERANDS.set(made, operands);
  return made;
}
