import type { RiskKind } from '../../../protocol/recover.ts';
import type { Language } from '../../../code/parse.ts';
import {
  type Node,
  type NodeOfType,
  isPropertyName,
  propertyNameOf,
  stringValueOf,
} from '../../../code/walk.ts';

function isNamed(node: Node, ...names: string[]): boolean {
  return node.type === 'Identifier' && names.includes(node.name);
}

/** What about this node TypeScript will reject, or cannot give a type. */
export function riskOf(
  node: Node,
  ancestors: readonly Node[],
  language: Language,
): RiskKind | undefined {
  switch (node.type) {
    case 'WithStatement':
      return 'dynamic-code';
    case 'CallExpression':
    case 'NewExpression':
      if (isNamed(node.callee, 'eval', 'Function')) return 'dynamic-code';
      if (!isNamed(node.callee, 'require')) return undefined;
      return stringValueOf(node.arguments[0]) === undefined ? 'dynamic-import' : 'commonjs';
    case 'ImportExpression':
      return stringValueOf(node.source) === undefined ? 'dynamic-import' : undefined;
    case 'AssignmentExpression':
      return node.left.type === 'MemberExpression' ? riskOfWrite(node.left, ancestors) : undefined;
    case 'Identifier':
      return node.name === 'arguments' && !isPropertyName(node, ancestors.at(-1))
        ? 'arguments-object'
        : undefined;
    case 'JSXElement':
    case 'JSXFragment':
      return language === 'js' ? 'jsx-in-js' : undefined;
    default:
      return undefined;
  }
}

function riskOfWrite(
  target: NodeOfType<'MemberExpression'>,
  ancestors: readonly Node[],
): RiskKind | undefined {
  const { object } = target;
  const name = propertyNameOf(target);
  if (isNamed(object, 'exports') || (isNamed(object, 'module') && name === 'exports'))
    return 'commonjs';
  if (isNamed(object, 'window', 'globalThis', 'self')) return 'global-assignment';
  if (name === 'prototype' || propertyNameOf(object) === 'prototype') return 'prototype-assignment';
  if (object.type !== 'ThisExpression' || name === undefined) return undefined;
  const body = ancestors.findLast((ancestor) => ancestor.type === 'ClassBody');
  const isDeclared = !body || body.body.some((member) => propertyNameOf(member) === name);
  return isDeclared ? undefined : 'undeclared-class-field';
}
