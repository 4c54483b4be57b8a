// A function's shape is the multiset of what survives renaming, formatting and unminifying:
// property names, literals and operators.
import { type Node, isFunction, propertyNameOf } from '../../../code/walk.ts';
import { hashWord } from '../../../packages/identify/landmarks.ts';

const OPERATOR_CLASSES: Readonly<Record<string, string>> = {
  '<': 'compare',
  '<=': 'compare',
  '>': 'compare',
  '>=': 'compare',
  '==': 'equal',
  '!=': 'equal',
  '===': 'equal',
  '!==': 'equal',
  '++': '+',
  '--': '-',
};

const MAX_TOKEN_LENGTH = 40;

export function tokenOf(node: Node, parent: Node | undefined): string | undefined {
  if (isFunction(node)) return `function/${node.params.length}`;
  switch (node.type) {
    case 'MemberExpression':
    case 'Property':
      return `.${propertyNameOf(node) ?? '[]'}`;
    case 'Literal':
      return literalToken(node, parent);
    case 'TemplateElement':
      return node.value.cooked ? `"${node.value.cooked.slice(0, MAX_TOKEN_LENGTH)}` : undefined;
    case 'BinaryExpression':
    case 'UpdateExpression':
      return OPERATOR_CLASSES[node.operator] ?? node.operator;
    case 'AssignmentExpression':
      return /^(\|\||&&|\?\?)?=$/.test(node.operator) ? undefined : node.operator.slice(0, -1);
    case 'UnaryExpression':
      return node.operator === '!' || node.operator === 'void' ? undefined : `${node.operator}x`;
    case 'CallExpression':
    case 'NewExpression':
      return `call/${node.arguments.length}`;
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return 'loop';
    case 'ArrayExpression':
    case 'ThrowStatement':
    case 'SwitchCase':
    case 'TryStatement':
      return node.type;
    default:
      return undefined;
  }
}

function literalToken(
  node: Node & { type: 'Literal' },
  parent: Node | undefined,
): string | undefined {
  if (parent?.type === 'UnaryExpression' && parent.operator === 'void') return undefined;
  if (parent?.type === 'UnaryExpression' && parent.operator === '!') return String(!node.value);
  if (typeof node.value !== 'string') return String(node.value).slice(0, MAX_TOKEN_LENGTH);
  const isName =
    (parent?.type === 'MemberExpression' && parent.property === node) ||
    (parent?.type === 'Property' && parent.key === node);
  return isName || node.value === '' ? undefined : `"${node.value.slice(0, MAX_TOKEN_LENGTH)}`;
}

/** Sorted hashes of tokens, for quick comparison. */
export type Shape = Int32Array;

export function shapeOf(tokens: readonly string[]): Shape {
  return Int32Array.from(tokens, hashWord).sort();
}

/** Shared tokens over all tokens: 1 for equal shapes. */
export function similarity(a: Shape, b: Shape): number {
  let shared = 0;
  for (let inA = 0, inB = 0; inA < a.length && inB < b.length;) {
    const difference = (a[inA] as number) - (b[inB] as number);
    if (difference <= 0) inA++;
    if (difference >= 0) inB++;
    if (difference === 0) shared++;
  }
  return shared / (a.length + b.length - shared);
}
