// What the functions of the language and of the web give back.
import { bindingOf, isGlobalNamed } from '../../../../code/bindings.ts';
import { resolveValue } from '../../../../code/values.ts';
import { type Node, type NodeOfType, propertyNameOf } from '../../../../code/walk.ts';
import { firstKnown } from '../../data/catalog.ts';
import { type Member, elementTypeOf, instanceOf, returnTypeOf } from '../../data/types.ts';
import { constantText } from './expressions.ts';

type Call = NodeOfType<'CallExpression'>;

/** The feature that `getContext("webgl2")` or `getExtension("…")` asks for, whatever the object. */
export function requestedBy(call: Call): Member | undefined {
  const method = propertyNameOf(call.callee);
  if (method !== 'getContext' && method !== 'getExtension') return undefined;
  const name = constantText(call.arguments[0]);
  if (name === undefined) return undefined;
  const key = firstKnown(
    method === 'getContext' ? `api.HTMLCanvasElement.getContext.${name}_context` : `api.${name}`,
  );
  const type = method === 'getContext' ? returnTypeOf('HTMLCanvasElement', method, name) : name;
  return key ? { key, type } : undefined;
}

/** True for `value[Symbol.iterator]`, or a variable that holds it. */
export function isIteratorMethod(callee: Node): boolean {
  const method = resolveValue(callee);
  const key = method.type === 'MemberExpression' ? method.property : undefined;
  if (key?.type !== 'MemberExpression') return false;
  return isGlobalNamed(key.object, 'Symbol') && propertyNameOf(key) === 'iterator';
}

/** For a call that names no object, such as `Symbol()` or `fetch(url)`. */
export function resultOfGlobal(callee: Node, type: string | undefined): string | undefined {
  // `Object(value)` gives back whatever it was given, and `Date()` a string.
  if (type === 'typeof Object' || type === 'typeof Date') return undefined;
  const isGlobal = callee.type === 'Identifier' && !bindingOf(callee);
  return instanceOf(type) ?? (isGlobal ? returnTypeOf('Window', callee.name) : undefined);
}

export function resultOfMethod(
  owner: string | undefined,
  method: string,
  { arguments: [first] }: Call,
): { type?: string; isGuess?: boolean } {
  if (!owner) {
    const isListing = method === 'matchAll' || (!first && /^(keys|values|entries)$/.test(method));
    return isListing ? { type: 'Iterator', isGuess: true } : {};
  }
  // The older `Intl` constructors work without `new`.
  if (owner === 'typeof Intl' && /^[A-Z]/.test(method)) return { type: `Intl.${method}` };
  const isMade = owner === 'Document' && method === 'createElement';
  const type = returnTypeOf(owner, method);
  const isLookUp = /^(querySelector|closest)$/.test(method) && /^[A-Z]/.test(owner);
  return { type: isMade || isLookUp ? elementTypeOf(constantText(first) ?? '') : type };
}
