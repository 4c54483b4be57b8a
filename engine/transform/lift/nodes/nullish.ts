import { bindingOf } from '../../../code/bindings.ts';
import type { Span } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import type { Node, NodeOfType } from '../../../code/walk.ts';
import type { LiftContext } from '../lift.ts';
import { chainOf, takesAllUses } from './chains.ts';
import { type NodeLift, type Piece, enclosed, respell } from './node-lift.ts';
import {
  guardsFrom,
  guardsOf,
  isSteady,
  isUndefined,
  localOf,
  operandsOf,
  storeOf,
} from './null-guards.ts';

/** `?.` or `??` for a choice between two values. Without `no`, the value does not count. */
function choiceOf(
  whole: Span,
  [test, yes, no]: readonly [Node, Node | undefined, Node | undefined],
  context: LiftContext,
): Piece[] | undefined {
  const { guards, isTrueIfPresent } = guardsOf(test, context) ?? {};
  const [value, otherwise] = isTrueIfPresent ? [yes, no] : [no, yes];
  if (!guards || !value) return undefined;
  const [guard, ...more] = guards;
  if (!guard || more.length > 0 || !otherwise || bindingOf(value) !== guard.holder) {
    const isChain = !otherwise || isUndefined(otherwise);
    return isChain ? chainOf({ guards, value }, whole, context) : undefined;
  }
  const [target, stored] = storeOf(otherwise) ?? [];
  if (!guard.isTemporary && stored && target === guard.holder) {
    return enclosed(guard.value, ' ??= ', ...enclosed(stored));
  }
  const pieces = enclosed(...enclosed(guard.value), ' ?? ', ...enclosed(otherwise));
  return takesAllUses(guard.isTemporary ? [guard.holder] : [], whole, pieces) ? pieces : undefined;
}

/** `a == null ? undefined : a.b` → `a?.b`, and `a != null ? a : b` → `a ?? b`. */
export const nullishChoice: NodeLift = (node, _source, context) => {
  if (node.type !== 'ConditionalExpression') return undefined;
  const pieces = choiceOf(node, [node.test, node.consequent, node.alternate], context);
  return pieces && respell(node, pieces);
};

function statementsOf(node: Node | null): readonly Node[] {
  if (!node) return [];
  return node.type === 'BlockStatement' ? node.body : [node];
}

function returnedBy([only, ...more]: readonly (Node | undefined)[]): Node | undefined {
  return only?.type === 'ReturnStatement' && more.length === 0
    ? (only.argument ?? undefined)
    : undefined;
}

function statementAfter(node: Node): Node | undefined {
  const block = parentOf(node);
  return block?.type === 'BlockStatement'
    ? block.body[block.body.indexOf(node as never) + 1]
    : undefined;
}

/** `if (a != null) a.b()` → `a?.b()`, and a choice that has become two `return` statements. */
export const nullishStatement: NodeLift = (node, _source, context) => {
  if (node.type !== 'IfStatement' || !guardsOf(node.test, context)) return undefined;
  const arms = [statementsOf(node.consequent), statementsOf(node.alternate)] as const;
  const [only, ...more] = arms.flat();
  if (only?.type === 'ExpressionStatement' && more.length === 0) {
    const [yes, no] = arms.map(({ length }) => (length > 0 ? only.expression : undefined));
    const pieces = choiceOf(node, [node.test, yes, no], context);
    return pieces && respell(node, [...pieces, ';']);
  }
  const early = node.alternate ? undefined : returnedBy(arms[0]);
  const next = early && statementAfter(node);
  const late = returnedBy([next]);
  if (!next || !late) return undefined;
  const whole = { start: node.start, end: next.end };
  const pieces = choiceOf(whole, [node.test, early, late], context);
  return pieces && respell(whole, ['return ', ...pieces, ';']);
};

function isOnlyTested(node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === 'LogicalExpression') return parent.operator !== '??' && isOnlyTested(parent);
  if (parent?.type === 'UnaryExpression') return parent.operator === '!';
  const isChoice = parent?.type === 'IfStatement' || parent?.type === 'ConditionalExpression';
  return isChoice && parent.test === node;
}

/** `if (a !== null && a !== undefined && a.b)` → `if (a?.b)`. */
export const nullishTest: NodeLift = (node, _source, context) => {
  if (node.type !== 'LogicalExpression' || node.operator === '??') return undefined;
  const operands = operandsOf(node, node.operator);
  const isNegated = node.operator === '||';
  const last = node.right;
  const isNot = last.type === 'UnaryExpression' && last.operator === '!';
  const value = isNegated ? isNot && last.argument : last;
  if (!value || !/^(Member|Call)Expression$/.test(value.type)) return undefined;
  // A chain has few links, and a long list of operands is not searched from its start.
  for (let from = Math.max(0, operands.length - 13); from < operands.length - 1; from++) {
    const { guards, end } = guardsFrom(operands, from, isNegated ? '=' : '!', context);
    // People write `a != null && a.b` themselves.
    const isCompiled = guards.some((guard) => guard.isTemporary || guard.operands === 2);
    if (end !== operands.length - 1 || !isCompiled || !isOnlyTested(node)) continue;
    const whole = { start: (operands[from] as Node).start, end: last.end };
    const pieces = chainOf({ guards, value }, whole, context);
    if (pieces) return respell(whole, [isNegated ? '!' : '', ...pieces]);
  }
  return undefined;
};

function isSameTarget(read: Node, written: NodeOfType<'AssignmentExpression'>['left']): boolean {
  if (read.type !== 'MemberExpression' || written.type !== 'MemberExpression') {
    return !!localOf(read) && localOf(read) === localOf(written);
  }
  const [key, other] = [read, written].map(({ computed, property }) =>
    !computed && 'name' in property ? `${property.type} ${property.name}` : undefined,
  );
  if (key === undefined || key !== other) return false;
  if (read.object.type === 'ThisExpression') return written.object.type === 'ThisExpression';
  const object = localOf(read.object);
  return !!object && isSteady(object) && object === localOf(written.object);
}

/** `a || (a = b)` → `a ||= b`. */
export const logicalAssignment: NodeLift = (node) => {
  if (node.type !== 'LogicalExpression') return undefined;
  const { left, operator, right } = node;
  if (right.type !== 'AssignmentExpression' || right.operator !== '=') return undefined;
  // This is how an enum or a namespace of TypeScript is known.
  const isNamespace =
    right.right.type === 'ObjectExpression' && parentOf(node)?.type === 'CallExpression';
  if (isNamespace || !isSameTarget(left, right.left)) return undefined;
  return respell(node, enclosed(left, ` ${operator}= `, ...enclosed(right.right)));
};
