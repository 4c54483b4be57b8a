// Each operator gives one term for all the ways in which compilers spell it. A test gives an answer.
import { BINARY, UNARY } from '../constant.ts';
import type { Run } from './run.ts';
import { type Atom, type Value, isPrimitive, keyOf, operandsOf, typeOf } from './values.ts';

const REGROUPED = /^[*&|^]$/;

function fold(operator: string, left: Atom, right: Atom): Atom {
  return BINARY[operator]?.(left as number, right as number) as Atom;
}

function isFoldable(value: Value): value is Atom {
  return isPrimitive(value) && typeof value !== 'bigint';
}

function sorted(atoms: readonly Atom[]): Atom[] {
  return atoms.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}

/** The text that some values make together. */
export function joined(run: Run, values: readonly Value[]): Value {
  const parts: Value[] = [];
  for (const part of values.flatMap(
    (value): readonly Value[] => operandsOf(value, 'text') ?? [value],
  )) {
    const last = parts.at(-1);
    if (!isPrimitive(part)) parts.push(part);
    else if (typeof last === 'string') parts[parts.length - 1] = last + String(part);
    else if (part !== '') parts.push(String(part));
  }
  const [first = ''] = parts;
  return parts.length <= 1 && typeOf(first) === 'string'
    ? first
    : run.term('text', parts, 'string');
}

function isSame(run: Run, left: Value, right: Value): boolean {
  if (isPrimitive(left)) return isPrimitive(right) ? left === right : isSame(run, right, left);
  if (right === null || right === undefined) return run.is(right as null | undefined, left);
  const [tested] = operandsOf(left, 'typeof') ?? [];
  if (right === 'undefined' && tested) return run.is(undefined, tested);
  if (tested && (right === 'object' || right === 'function')) {
    const isFalsy = run.setting.choices.peek(run.term('is truthy', [tested])) === false;
    if (isFalsy) return right === 'object' && run.is(null, tested);
  }
  const types = [typeOf(left), typeOf(right)];
  if (types[0] && types[1] && types[0] !== types[1]) return false;
  if (right === 0 && types[0] === 'number') return !run.isTruthy(left);
  const atoms = [run.atomOf(left), run.atomOf(right)];
  if (!isPrimitive(right)) return run.ask(run.term('===', sorted(atoms)));
  // `(a & 4) === 4` is `!(4 & ~a)`.
  const bits = operandsOf(left, '&');
  if (bits?.length === 2 && bits.includes(right)) {
    const other = bits.find((bit) => bit !== right);
    return !run.isTruthy(binary(run, '&', right, unary(run, '~', other)));
  }
  const known = run.setting.choices.constantFor(atoms[0]);
  return (known === undefined || known === right) && run.ask(run.term('===', atoms));
}

function isLooselySame(run: Run, left: Value, right: Value): boolean {
  if (left === null || left === undefined) return run.isNullish(right);
  if (right === null || right === undefined) return run.isNullish(left);
  if (left === right || (typeOf(left) && typeOf(left) === typeOf(right)))
    return isSame(run, left, right);
  // A minifier writes `x == 1` for `x == true`.
  const atoms = [left, right].map((side) => (typeof side === 'boolean' ? +side : run.atomOf(side)));
  if (atoms.every((atom) => typeof atom === 'number')) return atoms[0] === atoms[1];
  return run.ask(run.term('==', sorted(atoms)));
}

function isBelow(run: Run, operator: string, left: Value, right: Value): boolean {
  if (isFoldable(left) && isFoldable(right)) return fold(operator, left, right) as boolean;
  if (operator === '<') {
    const tested = operandsOf(left === 'u' ? right : right === 'u' ? left : undefined, 'typeof');
    if (tested) return run.is(undefined, tested[0]) === (left === 'u');
  }
  // A default value is lowered to a look at how many arguments there are.
  const counted = operator === '<' ? right : left;
  const index = operator === '<' ? left : right;
  const [first] = operandsOf(counted, 'argument count') ?? [];
  if (typeof first === 'number' && typeof index === 'number') {
    const isMissing = run.is(undefined, run.term('argument', [run.setting.depth, first + index]));
    return isMissing === (operator === '<=');
  }
  return run.ask(run.term(operator, [left, right]));
}

function regrouped(run: Run, operator: string, sides: readonly Value[]): Value {
  const atoms = sides.flatMap((side) => operandsOf(side, operator) ?? [run.atomOf(side)]);
  const constants = atoms.filter((atom) => typeof atom === 'number');
  const rest = sorted(atoms.filter((atom) => typeof atom !== 'number'));
  // Products of fractions depend on their order, so only bits are joined.
  if (operator === '*' || constants.length < 2) rest.push(...sorted(constants));
  else rest.push(constants.reduce((a, b) => fold(operator, a, b) as number));
  return run.term(operator, rest, 'number');
}

export function binary(run: Run, operator: string, left: Value, right: Value): Value {
  switch (operator) {
    case '===':
    case '!==':
      return isSame(run, left, right) === (operator === '===');
    case '==':
    case '!=':
      return isLooselySame(run, left, right) === (operator === '==');
    case '<':
    case '<=':
      return isBelow(run, operator, left, right);
    case '>':
    case '>=':
      return isBelow(run, operator.replace('>', '<'), right, left);
    case 'in':
    case 'instanceof':
      return run.ask(run.term(operator, [left, right]));
  }
  if (isFoldable(left) && isFoldable(right)) return fold(operator, left, right);
  if (REGROUPED.test(operator)) return regrouped(run, operator, [left, right]);
  if (operator !== '+') return run.term(operator, [left, right], 'number');
  const types = [typeOf(left), typeOf(right)];
  if (types.includes('string')) return joined(run, [left, right]);
  const [negated] = operandsOf(left, 'unary -') ?? [];
  if (negated) return run.term('-', [right, negated], 'number');
  if (typeof right === 'number' && right < 0) return run.term('-', [left, -right], 'number');
  if (types.some((type) => type !== 'number')) return run.term('+', [left, right]);
  return run.term('+', sorted([run.atomOf(left), run.atomOf(right)]), 'number');
}

/** For `x += 1` and the like. A counter is no constant, or its loop would be run to the end. */
export function updated(run: Run, operator: string, left: Value, right: Value): Value {
  const [count = left] = operandsOf(left, 'count') ?? [];
  const isCounted =
    /^[+-]$/.test(operator) && typeof count === 'number' && typeof right === 'number';
  return isCounted
    ? run.term('count', [fold(operator, count, right)], 'number')
    : binary(run, operator, left, right);
}

export function unary(run: Run, operator: string, value: Value): Value {
  if (operator === 'void') return undefined;
  if (operator === '!') return !run.isTruthy(value);
  if (operator === 'typeof') return typeOf(value) ?? run.term('typeof', [value], 'string');
  if (isFoldable(value)) return UNARY[operator]?.(value as number) as Atom;
  if (operator === '+' && typeOf(value) === 'number') return value;
  return run.term(`unary ${operator}`, [value], 'number');
}
