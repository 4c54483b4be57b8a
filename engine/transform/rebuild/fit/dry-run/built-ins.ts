// The built-ins that compilers write, work out, drop or move.
import { assign } from './helpers.ts';
import { itemsFrom, spreadOf, write } from './members.ts';
import { binary, joined, unary } from './operators.ts';
import type { Run } from './run.ts';
import { type Value, hasOp, isPrimitive, operandsOf, typeOf } from './values.ts';

type Result = { readonly value: Value } | undefined;

const SAME_WITH_NEW = /^(\w*Error|Array|Object|RegExp|Function)$/;
const COLLECTIONS = /^(Weak)?(Map|Set)$/;
const PURE = /^(isNaN|isFinite|parseInt|parseFloat|(en|de)codeURI(Component)?)$/;
const PURE_METHODS = /^(Math\.(?!random)\w+|Number\.\w+|Array\.isArray|String\.fromCharCode)$/;
const TEXT_METHODS = /^(split|char(Code)?At|(last)?[iI]ndexOf|slice|substring|trim|to\w+Case)$/;

function workedOut(run: Run, holder: unknown, name: string, args: readonly Value[]): Result {
  const method: unknown = Reflect.get(Object(holder), name);
  if (typeof method !== 'function' || !args.every(isPrimitive)) return undefined;
  try {
    const value = Reflect.apply(method, holder, args) as Value | string[];
    return { value: Array.isArray(value) ? run.make('array', value) : value };
  } catch {
    // It throws on both sides then, and stays a term.
    return undefined;
  }
}

export function callGlobal(run: Run, name: string, args: readonly Value[], isNew: boolean): Result {
  const [first] = args;
  if (name === 'Object' && !isNew && args.length === 1) return { value: first };
  if (name === 'Object' && args.length === 0) return { value: run.make('object') };
  if (name === 'Array' && (args.length !== 1 || typeof first === 'string' || first === 0))
    return { value: run.make('array', first === 0 && args.length === 1 ? [] : [...args]) };
  if (SAME_WITH_NEW.test(name) || (isNew && COLLECTIONS.test(name) && args.length === 0))
    return { value: run.make(name, [...args]) };
  if (isNew) return undefined;
  if (name === 'Boolean') return { value: run.isTruthy(first) };
  if (name === 'String') return { value: joined(run, args) };
  if (name === 'Number') return { value: unary(run, '+', first) };
  if (!PURE.test(name)) return undefined;
  return workedOut(run, globalThis, name, args) ?? { value: run.term(name, args) };
}

/** `args` are those of a call of the method `name` of `self`. */
export function callMethod(run: Run, self: Value, name: string, args: readonly Value[]): Result {
  const [holder] = operandsOf(self, 'global') ?? [];
  const path = `${String(holder as string)}.${name}`;
  if (path === 'Math.pow' && args.length === 2)
    return { value: binary(run, '**', args[0], args[1]) };
  if (path === 'Object.assign' && run.itemsOf(args[0], 'object'))
    return { value: assign(run, args) };
  if (path === 'Object.defineProperty' && hasOp(args[0], 'this')) {
    const field = run.itemsOf(args[2], 'object') ?? [];
    if (
      field.length === 8 &&
      field[6] === 'value' &&
      field.filter((one) => one === true).length >= 3
    )
      return { value: void write(run, args[0], args[1], field[7]) };
  }
  if (PURE_METHODS.test(path)) {
    const known = workedOut(run, Reflect.get(globalThis, holder as string), name, args);
    return known ?? { value: run.term(path, args, holder === 'Math' ? 'number' : undefined) };
  }
  if (name === 'concat' && typeOf(self) === 'string')
    return { value: joined(run, [self, ...args]) };
  if (typeof self === 'string' && TEXT_METHODS.test(name)) return workedOut(run, self, name, args);
  const items = run.itemsOf(self, 'array');
  if (name === 'concat' && items)
    return { value: run.make('array', [...items, ...args.flatMap((one) => spreadOf(run, one))]) };
  const [start = 0] = args;
  const isRest = name === 'slice' && args.length < 2 && typeof start === 'number' && start >= 0;
  return isRest ? { value: itemsFrom(run, spreadOf(run, self), start) } : undefined;
}
