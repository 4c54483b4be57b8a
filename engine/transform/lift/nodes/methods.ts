import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { reflectionOf } from '../../../code/reflection.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf } from '../../../code/walk.ts';
import { type LiftContext, insertAt, replace } from '../lift.ts';
import type { NodeLift } from './node-lift.ts';

const MAY_HOLD_CLASS =
  /^(constructor|ctor|init|initialize|default|exports|value|[_$]*([^a-z_$].*)?)$/s;

/** Whether the property that `holder` names is, by all signs, never used with `new`. */
export function isMethodName(holder: Node, { constructedKeys }: LiftContext): boolean {
  const key = propertyNameOf(holder) ?? '';
  return !MAY_HOLD_CLASS.test(key) && !constructedKeys.has(key);
}

/** Only a plain `function` in sloppy code may have two parameters of one name. */
export function repeatsParameter({ params }: FunctionNode): boolean {
  return params.some((param) => bindingOf(param)?.defs[1]?.type === 'Parameter');
}

export function usesOwnName({ id }: FunctionNode): boolean {
  return !!bindingOf(id)?.references.length;
}

/** JSX has no way to write a method, so it would cost the element its lift. */
function mayBeProps(object: Node | undefined): boolean {
  const call = parentOf(object);
  return call?.type === 'CallExpression' && call.arguments[1] === object;
}

/** `{ f: function () {} }` → `{ f() {} }`. */
export const methods: NodeLift = (node, source, context) => {
  if (node.type !== 'Property' || node.method || node.computed || node.kind !== 'init')
    return undefined;
  if (mayBeProps(parentOf(node))) return undefined;
  const { key, value } = node;
  if (
    !isFunction(value) ||
    value.type !== 'FunctionExpression' ||
    usesOwnName(value) ||
    repeatsParameter(value)
  )
    return undefined;
  const { id, async, generator } = value;
  const name = propertyNameOf(node);
  if (name === '__proto__' || (id && id.name !== name)) return undefined;
  const isPlain = context.grants('not-constructed') && isMethodName(node, context);
  if (!(async || generator || isPlain) || reflectionOf(source).stringified.has(value))
    return undefined;
  // Parentheses around the function would be left half open.
  if (value.end !== node.end) return undefined;
  return [
    insertAt(key.start, `${async ? 'async ' : ''}${generator ? '*' : ''}`),
    replace({ start: key.end, end: source.text.indexOf('(', value.start) }, ''),
  ];
};
