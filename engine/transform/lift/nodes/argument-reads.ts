// Knows the ways in which compilers read default and rest parameters out of `arguments`.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { type Node, propertyNameOf } from '../../../code/walk.ts';
import { comparedWith, isUndefined, operandsOf } from './null-guards.ts';

function isNumber(node: Node | null | undefined, value: number): boolean {
  return node?.type === 'Literal' && node.value === value;
}

function keyOfArguments(node: Node | undefined): Node | undefined {
  const isRead =
    node?.type === 'MemberExpression' &&
    node.object.type === 'Identifier' &&
    node.object.name === 'arguments';
  return isRead ? node.property : undefined;
}

function isCount(node: Node | null | undefined): boolean {
  return !!node && !!keyOfArguments(node) && propertyNameOf(node) === 'length';
}

/** The default that an expression gives the argument at `index`. */
export function fallbackOf(value: Node, index: number): Node | boolean | undefined {
  const isArgument = (node?: Node): boolean => isNumber(keyOfArguments(node), index);
  const counts = (node: Node | undefined, operator: string): boolean =>
    isCount(comparedWith(node, operator, (side) => isNumber(side, index)));
  const isGiven = ([count, defined, ...more]: readonly Node[]): boolean =>
    more.length === 0 &&
    counts(count, '>') &&
    isArgument(comparedWith(defined, '!==', isUndefined));

  if (value.type === 'ConditionalExpression') {
    const { test, consequent, alternate } = value;
    const isTested =
      isGiven(operandsOf(test, '&&')) || (counts(test, '>') && isUndefined(alternate));
    return isTested && isArgument(consequent) ? alternate : undefined;
  }
  if (value.type !== 'LogicalExpression' || !isArgument(value.right)) return undefined;
  const { left, operator } = value;
  if (operator === '&&') return isGiven(operandsOf(left, '&&')) ? false : undefined;
  const isNot = left.type === 'UnaryExpression' && left.operator === '!';
  return operator === '||' && isNot && isGiven(operandsOf(left.argument, '&&')) ? true : undefined;
}

/** The array that the last of `steps` fills with the arguments from `from` on, and the steps for that. */
export function restLoopOf(
  steps: readonly Node[],
  from: number,
): { array: Binding; steps: Node[] } | undefined {
  const loop = steps.at(-1);
  if (loop?.type !== 'ForStatement') return undefined;
  const [only, ...more] = loop.body.type === 'BlockStatement' ? loop.body.body : [loop.body];
  const copy = only?.type === 'ExpressionStatement' ? only.expression : undefined;
  if (copy?.type !== 'AssignmentExpression' || more.length > 0) return undefined;
  const array = copy.left.type === 'MemberExpression' ? bindingOf(copy.left.object) : undefined;
  const index = bindingOf(keyOfArguments(copy.right));
  const [count, made, start] = [-4, -3, -2].map((at) => {
    const step = steps.at(at);
    return step?.type === 'VariableDeclarator' ? step : undefined;
  });
  if (!array || !index || array.defs.length > 1 || index.defs.length > 1) return undefined;
  if (
    bindingOf(made?.id) !== array ||
    bindingOf(start?.id) !== index ||
    !isNumber(start?.init, from)
  )
    return undefined;
  const isSized = made?.init?.type !== 'ArrayExpression';
  return isSized && !isCount(count?.init)
    ? undefined
    : { array, steps: steps.slice(isSized ? -4 : -3) };
}
