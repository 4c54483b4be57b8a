// Where a `function` stands tells whether it is meant to be used with `new`.
import { parentOf } from '../../../../code/parents.ts';
import { type FunctionNode, type Node, propertyNameOf } from '../../../../code/walk.ts';
import type { Routine } from '../term.ts';

const CONSTRUCTOR_KEYS = /^(constructor|ctor|init|initialize|default|exports|value)$/;

/** The `key` of `new a.key`, `a.key.prototype`, `instanceof a.key` and `extends a.key`. */
export function constructedKeyOf(member: Node): string | undefined {
  const parent = parentOf(member);
  const isConstructed =
    (parent?.type === 'NewExpression' && parent.callee === member) ||
    (parent?.type === 'MemberExpression' && propertyNameOf(parent) === 'prototype') ||
    (parent?.type === 'BinaryExpression' &&
      parent.operator === 'instanceof' &&
      parent.right === member) ||
    (!!parent && 'superClass' in parent && parent.superClass === member);
  return isConstructed ? propertyNameOf(member) : undefined;
}

export function plainUseOf(
  node: FunctionNode,
  constructedKeys: ReadonlySet<string | undefined>,
): Routine['plainUse'] {
  const parent = parentOf(node);
  const isMethodKey = (holder: Node): boolean => {
    const key = propertyNameOf(holder) ?? '';
    return /^[_$]*[a-z]/.test(key) && !CONSTRUCTOR_KEYS.test(key) && !constructedKeys.has(key);
  };
  switch (parent?.type) {
    case 'Property':
      return isMethodKey(parent) ? 'method' : undefined;
    case 'AssignmentExpression':
      return isMethodKey(parent.left) ? 'callback' : undefined;
    case 'CallExpression':
    case 'NewExpression':
      return parent.callee === node ? undefined : 'callback';
    default:
      return undefined;
  }
}
