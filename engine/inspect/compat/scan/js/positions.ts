import { parentOf } from '../../../../code/parents.ts';
import { type Node, propertyNameOf } from '../../../../code/walk.ts';
import { isEverywhere } from '../../data/catalog.ts';
import { keyOfType, shapeOf } from '../../data/types.ts';

export function isAssigned(node: Node): boolean {
  const parent = parentOf(node);
  return parent?.type === 'AssignmentExpression' && parent.left === node;
}

export function isCalled(node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === 'TSNonNullExpression') return isCalled(parent);
  return parent?.type === 'CallExpression' && parent.callee === node;
}

/** True for the callee in `bytes() { return this.blob.bytes() }`, which may never be asked for. */
export function isForwarded(callee: Node): boolean {
  const statement = isCalled(callee) ? parentOf(parentOf(callee) as Node) : undefined;
  const block = statement && parentOf(statement);
  if (block?.type !== 'BlockStatement' || block.body.length > 1) return false;
  const method = parentOf(parentOf(block) as Node);
  const isMethod = method?.type === 'MethodDefinition' || method?.type === 'Property';
  return isMethod && propertyNameOf(method) === propertyNameOf(callee);
}

const COMMENT_OR_SPACE = /\s+|\/\/.*|\/\*[^]*?\*\//y;

/** For the last item of a list, this is a trailing comma. */
export function isFollowedByComma(text: string, { end }: Node): boolean {
  let next = end;
  for (COMMENT_OR_SPACE.lastIndex = end; COMMENT_OR_SPACE.test(text);) {
    next = COMMENT_OR_SPACE.lastIndex;
  }
  return text[next] === ',';
}

/**
 * True for a constructor such as `XRWebGLLayer`, which takes an object that only some browsers
 * can make. The others never get as far as this code.
 */
export function needsObject(key: string): boolean {
  const argument = shapeOf(key.split('.')[1] ?? '')?.madeFrom;
  const needed = argument && keyOfType(argument);
  return !!needed && !isEverywhere(needed) && !isEverywhere(key);
}
