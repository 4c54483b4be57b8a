// Spellings of one value. Each rule holds for every operand, getter and coercion, or names its assumption.
import { type Term, constant, isConstant, kidOf, stringOf, term, visitTerms } from '../term.ts';
import { asCondition, negated } from './conditions.ts';
import { coalescing, looseNull } from './nullish.ts';
import { concatenation } from './templates.ts';

/** Gives a term's plainer form, if it has one. Its kids are in their plainest form already. */
export type Rule = (found: Term) => Term | undefined;

const MIRRORED = new Map([
  ['==', '=='],
  ['===', '==='],
  ['!=', '!='],
  ['!==', '!=='],
  ['<', '>'],
  ['>', '<'],
  ['<=', '>='],
  ['>=', '<='],
]);

const NEGATED_CONSTANTS = new Map([
  ['#number 0', true],
  ['#number 1', false],
]);

/** `!0`, `void 0` and `1/0` */
const constants: Rule = (found) => {
  const { op, kids } = found;
  const first = kidOf(found, 0);
  if (op === '!' && NEGATED_CONSTANTS.has(first.op)) {
    return constant(NEGATED_CONSTANTS.get(first.op), found);
  }
  if (op === 'void' && isConstant(first)) return constant(undefined, found);
  const isInfinity = op === '/' && first.op === '#number 1' && kids[1]?.op === '#number 0';
  return isInfinity ? constant(Number.POSITIVE_INFINITY, found) : undefined;
};

/** `1 < a` is `a > 1`: only one side can have an effect. */
const constantLast: Rule = (found) => {
  const mirrored = MIRRORED.get(found.op);
  if (!mirrored || !isConstant(kidOf(found, 0)) || isConstant(kidOf(found, 1))) return undefined;
  return term(mirrored, found, found.kids.toReversed());
};

/** `typeof` gives a string, and of those that it gives only "undefined" sorts after "u". */
const typeTests: Rule = (found) => {
  const [subject, other] = found.kids;
  const text = subject?.op === 'typeof' && other ? stringOf(other) : undefined;
  if (!subject || !other || text === undefined) return undefined;
  if (found.op === '==' || found.op === '!=') return term(`${found.op}=`, found, found.kids);
  if (text !== 'u' || (found.op !== '<' && found.op !== '>')) return undefined;
  return term(found.op === '>' ? '===' : '!==', found, [subject, constant('undefined', other)]);
};

/** `a != b` is `!(a == b)`. */
const inequality: Rule = (found) =>
  found.op === '!=' || found.op === '!=='
    ? term('!', found, [term(`=${found.op.slice(1)}`, found, found.kids)])
    : undefined;

const CHAINS = new Set(['&&', '||', ',']);

/** `a && (b && c)` is `(a && b) && c`. */
const chains: Rule = (found) => {
  const { op, kids } = found;
  if (!CHAINS.has(op) || !kids.some((kid) => kid.op === op)) return undefined;
  const flat = kids.flatMap((kid) => (kid.op === op ? kid.kids : kid));
  return term(op, found, flat);
};

/** The operand of `!` and the test of `?:` count only as true or false. */
const truthOnly: Rule = (found) => {
  if (found.op !== '!' && found.op !== '?:') return undefined;
  const [first, ...arms] = found.kids;
  const test = asCondition(first as Term);
  if (found.op === '?:' && test.op === '!') {
    return term('?:', found, [negated(test), ...arms.reverse()]);
  }
  return term(found.op, found, [test, ...arms]);
};

/** `({ f() {} }).f` is that method, unless it looks for its object through `super`. */
const methodByItself: Rule = (found) => {
  const [object, key] = found.kids;
  const only = found.op === '.' && object?.op === 'object' ? object.kids[0] : undefined;
  if (only?.op !== 'init' || object?.kids.length !== 1 || !key) return undefined;
  const [name, method] = only.kids;
  if (stringOf(key) === undefined || name?.op !== key.op || !method?.detail?.routine)
    return undefined;
  let usesSuper = false;
  visitTerms(method, ({ op }) => void (usesSuper ||= /^(super|eval)/.test(op)));
  return usesSuper ? undefined : term('method', found, [method, key]);
};

export const RULES: readonly Rule[] = [
  constants,
  constantLast,
  typeTests,
  looseNull,
  inequality,
  coalescing,
  chains,
  truthOnly,
  methodByItself,
  concatenation,
];
