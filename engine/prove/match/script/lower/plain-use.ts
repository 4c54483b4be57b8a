// Where a `function` stands tells whether it is meant to be used with `new`.
import type { Binding } from '../../../../code/bindings.ts';
import { parentOf } from '../../../../code/parents.ts';
import { parameterBinding, resolveValue, targetOf } from '../../../../code/values.ts';
import { type FunctionNode, type Node, propertyNameOf } from '../../../../code/walk.ts';
import type { Routine } from '../term.ts';

const CONSTRUCTOR_KEYS = /^(constructor|ctor|init|initialize|default|exports|value)$/;

/** `new a`, `a.prototype`, `instanceof a` and `extends a` */
function isConstructed(value: Node): boolean {
  const parent = parentOf(value);
  return (
    (parent?.type === 'NewExpression' && parent.callee === value) ||
    (parent?.type === 'MemberExpression' && propertyNameOf(parent) === 'prototype') ||
    (parent?.type === 'BinaryExpression' &&
      parent.operator === 'instanceof' &&
      parent.right === value) ||
    (!!parent && 'superClass' in parent && parent.superClass === value)
  );
}

/** The variable that gets a property of an object literal, by a member or by a pattern's row. */
function holderOf(read: Node): Binding | undefined {
  const declarator = parentOf(parentOf(read));
  const taken = declarator?.type === 'VariableDeclarator' ? declarator.init : undefined;
  const object = read.type === 'MemberExpression' ? read.object : taken;
  const holder = read.type === 'Property' ? parameterBinding(read.value) : targetOf(read);
  return holder && object && resolveValue(object).type === 'ObjectExpression' ? holder : undefined;
}

/** The key that is read, if its value is constructed at once or from a variable. */
export function constructedKeyOf(read: Node): string | undefined {
  const isOne =
    isConstructed(read) ||
    holderOf(read)?.references.some(({ identifier }) => isConstructed(identifier));
  return isOne ? propertyNameOf(read) : undefined;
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
