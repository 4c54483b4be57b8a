// Properties, lists and iteration.
import { binary, updated } from './operators.ts';
import type { Run } from './run.ts';
import {
  type Atom,
  BUILD_VALUE,
  type Value,
  hasOp,
  isModel,
  isPrimitive,
  isTerm,
  operandsOf,
} from './values.ts';

/** An import that cannot be traced, and any property of one: bundlers add and drop such steps. */
export const IMPORT = 'import';
/** A bundler's own `require`. */
export const LOADER = 'loader';
export const SPREAD = '...';

const NUMBERS: Readonly<Record<string, object>> = { Math, Number };
const GLOBAL_OBJECT = /^(window|globalThis|self|global)$/;

export function globalNamed(run: Run, name: string): Value {
  if (name === 'undefined') return undefined;
  if (name === 'NaN' || name === 'Infinity') return Number(name);
  // Bundlers write one of these for another.
  return run.term('global', [GLOBAL_OBJECT.test(name) ? 'globalThis' : name]);
}

/** What `...value` adds to a list. */
export function spreadOf(run: Run, value: Value): readonly Value[] {
  return run.itemsOf(value, 'array') ?? [run.term(SPREAD, [value])];
}

/** The same for an object, as keys and values. */
export function entriesOf(run: Run, value: Value): readonly Value[] {
  if (isPrimitive(value) && typeof value !== 'string') return [];
  return run.itemsOf(value, 'object') ?? [run.term(SPREAD), value];
}

export function keyFor(key: Value): Value {
  return isPrimitive(key) ? String(key) : key;
}

export function itemAt(run: Run, items: readonly Value[], index: number): Value {
  const at = items.findIndex((item) => hasOp(item, SPREAD));
  if (at < 0 || at > index) return items[index];
  const [spread] = operandsOf(items[at], SPREAD) ?? [];
  if (at === items.length - 1) return read(run, spread, index - at);
  return run.term('item', [index, ...items]);
}

/** The array of the items from `index` on. */
export function itemsFrom(run: Run, items: readonly Value[], index: number): Value {
  const at = items.findIndex((item) => hasOp(item, SPREAD));
  const [spread] = at === items.length - 1 ? (operandsOf(items[at], SPREAD) ?? []) : [];
  if (!spread || at > index) return run.make('array', items.slice(index));
  const [depth, first] = operandsOf(spread, 'arguments') ?? [];
  if (typeof first === 'number')
    return run.term('arguments', [depth, first + index - at], 'object');
  return run.term('items from', [spread, index - at], 'object');
}

export function without(run: Run, object: Value, keys: readonly Value[]): Value {
  const names = keys.map((key) => (isPrimitive(key) ? String(key) : '[computed]'));
  return run.term('rest', [object, ...names.sort()], 'object');
}

/** Undefined if the contents do not say. */
function readMade(run: Run, object: Value, key: string): { value: Value } | undefined {
  const items = run.itemsOf(object, 'array');
  if (items && /^\d+$/.test(key)) return { value: itemAt(run, items, Number(key)) };
  // Lowering calls these, which must not give the array away.
  if (items && /^(concat|slice)$/.test(key)) return { value: run.term('.', ['array', key]) };
  if (items && key === 'length' && !items.some((item) => hasOp(item, SPREAD)))
    return { value: items.length };
  const entries = run.itemsOf(object, 'object') ?? [];
  for (let at = entries.length - 2; at >= 0 && isPrimitive(entries[at]); at -= 2)
    if (entries[at] === key) return { value: entries[at + 1] };
  return undefined;
}

function readNamed(run: Run, object: Value, key: string): { value: Value } | undefined {
  if (isModel(object)) {
    if (!object.fields?.has(key)) run.mistrust('a compiler’s helper');
    return { value: object.fields?.get(key) };
  }
  if (typeof object === 'string' && key === 'length') return { value: object.length };
  if (!isTerm(object)) return readMade(run, object, key);
  const [first, second] = object.operands;
  if (object.binding) {
    const member = run.setting.names.memberOf(object.binding, key);
    return member && 'defs' in member ? { value: run.setting.terms.variable(member) } : member;
  }
  if (object.op === LOADER) return { value: key === 'g' ? globalNamed(run, 'global') : object };
  if (object.op === 'super')
    return { value: key === 'prototype' ? object : run.term('inherited', [key]) };
  if (object.op === 'arguments' && first === run.setting.depth) {
    if (key === 'length') return { value: run.term('argument count', [second], 'number') };
    if (/^\d+$/.test(key)) return { value: run.term('argument', [first, Number(second) + +key]) };
  }
  const holder = object.op === 'global' && NUMBERS[String(first)];
  const constant: unknown = holder && Reflect.get(holder, key);
  return typeof constant === 'number' ? { value: constant } : undefined;
}

export function read(run: Run, object: Value, property: Value): Value {
  const key = keyFor(property);
  if (
    (hasOp(object, IMPORT) || hasOp(object, BUILD_VALUE)) &&
    typeof key === 'string' &&
    key !== 'prototype'
  )
    return object;
  if (run.isKnownNullish(object)) run.throw(run.term('error', [run.time]));
  const known = typeof key === 'string' ? readNamed(run, object, key) : undefined;
  if (known) return known.value;
  // Minifiers take built-ins to be constant, and move reads of them.
  const isFixed = hasOp(object, 'global') && /^[A-Z]/.test(String(operandsOf(object, 'global')));
  return run.term('.', [object, key, isFixed ? 0 : run.time]);
}

export function write(run: Run, object: Value, property: Value, value: Value): void {
  const key = keyFor(property);
  if (isModel(object) && object.fields) return void object.fields.set(String(key as Atom), value);
  const isOwn = !isPrimitive(object) && object.is === 'made' && object.depth === run.setting.depth;
  const entries = isOwn ? run.itemsOf(object, 'object') : undefined;
  // Computed keys are lowered to writes.
  if (entries) return void entries.push(key, value);
  // Compilers differ in whether a field without a value is set.
  if (value === undefined && run.setting.isConstructor && hasOp(object, 'this')) return;
  run.record('set', [object, key, value]);
}

/** Steps through a value by index, which is what a loop over it may be lowered to. */
export function iterate(run: Run, list: Value): () => { value: Value } | undefined {
  let index: Value = 0;
  return () => {
    if (!binary(run, '<', index, read(run, list, 'length'))) return undefined;
    const value = read(run, list, index);
    index = updated(run, '+', index, 1);
    return { value };
  };
}
