// Small questions about syntax that several rules ask.
import { type CallNode, isCall } from '../../code/values.ts';
import { parentOf } from '../../code/parents.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf, walk } from '../../code/walk.ts';

/** The function in a call, without the `(0, …)` that bundlers put around it. */
export function calleeIn({ callee }: CallNode): Node {
  const inner = callee.type === 'SequenceExpression' ? (callee.expressions.at(-1) as Node) : callee;
  return inner.type === 'ChainExpression' ? inner.expression : inner;
}

/** `b` in `a.b()` and in `b()`. */
export function calledName(call: Node | undefined): string | undefined {
  if (!isCall(call)) return undefined;
  const callee = calleeIn(call);
  return callee.type === 'Identifier' ? callee.name : memberName(callee);
}

/** `a` in `a.b()`. */
export function receiverOf(call: Node | undefined): Node | undefined {
  const callee = isCall(call) ? calleeIn(call) : undefined;
  return callee?.type === 'MemberExpression' ? callee.object : undefined;
}

/** `Object.keys` for such a call, and the plain name for any other. */
export function qualifiedCallName(call: Node, name = calledName(call)): string | undefined {
  const receiver = receiverOf(call);
  const isBuiltin = receiver?.type === 'Identifier' && BUILTIN_OBJECT.test(receiver.name);
  if (call.type === 'NewExpression') return `new.${name}`;
  return isBuiltin ? `${receiver.name}.${name}` : receiver ? `.${name}` : name;
}

const BUILTIN_OBJECT = /^(Object|Array|Math|JSON|Reflect|Date|Promise|String|Number|Symbol|URL)$/;

export function memberName(node: Node | undefined): string | undefined {
  if (node?.type !== 'MemberExpression') return undefined;
  return node.property.type === 'PrivateIdentifier' ? node.property.name : propertyNameOf(node);
}

/** The call that `node` is an argument of, and its place there. */
export function argumentPlace(node: Node): { call: CallNode; index: number } | undefined {
  const call = parentOf(node);
  if (!isCall(call) || call.callee === node) return undefined;
  const before: readonly Node[] = call.arguments.slice(0, 12);
  const index = before.indexOf(node);
  const isShifted = before.slice(0, index).some(({ type }) => type === 'SpreadElement');
  return index < 0 || isShifted ? undefined : { call, index };
}

/** The key under which `PARAMETERS` lists a call. A hook is the same with or without `React.`. */
export function signatureKey(call: Node, name: string | undefined): string {
  return (name && /^use(?!Program)[A-Z]/.test(name) ? name : qualifiedCallName(call, name)) ?? '';
}

/** The JSX attribute whose whole value is `node`, and the tag that it is on. */
export function attributeOf(node: Node): { name: string; tag: string } | undefined {
  const container = parentOf(node);
  const attribute = container?.type === 'JSXExpressionContainer' ? parentOf(container) : undefined;
  if (attribute?.type !== 'JSXAttribute' || attribute.name.type !== 'JSXIdentifier') return;
  const element = parentOf(attribute);
  const tag = element?.type === 'JSXOpeningElement' ? element.name : undefined;
  return { name: attribute.name.name, tag: tag?.type === 'JSXIdentifier' ? tag.name : '' };
}

/** The key that a function is stored under, as a method, a property or `a.key = …`. */
export function keyOf(value: Node): string | undefined {
  const parent = parentOf(value);
  if (parent?.type === 'AssignmentExpression') return memberName(parent.left);
  if (!parent || !('key' in parent) || parent.key === value) return undefined;
  // Babel lists a class's methods as `{ key: "name", value: function }`.
  const siblings = propertyNameOf(parent) === 'value' ? parentOf(parent) : undefined;
  const first = siblings?.type === 'ObjectExpression' ? siblings.properties[0] : undefined;
  if (first?.type === 'Property' && propertyNameOf(first) === 'key' && isFunction(value)) {
    return first.value.type === 'Literal' ? String(first.value.value) : undefined;
  }
  return propertyNameOf(parent);
}

/** The expressions that a function returns. */
export function returnsOf({ body }: FunctionNode): Node[] {
  if (body?.type !== 'BlockStatement') return body ? [lastOf(body)] : [];
  const returned: Node[] = [];
  walk(body, (node) => {
    if (node.type === 'ReturnStatement' && node.argument) returned.push(lastOf(node.argument));
    return node.type.endsWith('Statement') || node.type === 'SwitchCase';
  });
  return returned;
}

export function lastOf(node: Node): Node {
  return node.type === 'SequenceExpression' ? (node.expressions.at(-1) as Node) : node;
}

export function isReturned(node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === 'SequenceExpression') return lastOf(parent) === node && isReturned(parent);
  return (
    parent?.type === 'ReturnStatement' || (!!parent && isFunction(parent) && parent.body === node)
  );
}

/** Keys that tell how a value is passed around, not what it is. */
export function isPlumbing(key: string): boolean {
  return /^(default|exports|current|prototype|constructor|call|apply|bind|value|get|set|__\w+__|return)$/.test(
    key,
  );
}
