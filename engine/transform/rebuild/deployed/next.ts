// What Next and Turbopack write into a module, though they map it to the author's text.
import { bindingOf } from '../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import { parameterOf } from '../../../code/values.ts';
import { type Node, propertyNameOf } from '../../../code/walk.ts';

/** It tells a server which chunks a `dynamic()` needs. */
export const PRELOAD_HINT = 'loadableGenerated';

export function isPreloadHint(leaf: Node): boolean {
  const isHint = (node: Node): node is Node =>
    node.type === 'Property' && propertyNameOf(node) === PRELOAD_HINT;
  return findAncestor(leaf, isHint) !== undefined;
}

/** A flag or id in `context.s(["name", 0, value], id)`, which lists a module's exports. */
export function isTurbopackGlue(leaf: Node): boolean {
  const parent = parentOf(leaf);
  const call = parent?.type === 'ArrayExpression' ? parentOf(parent) : parent;
  if (call?.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return false;
  const context = bindingOf(call.callee.object);
  const owner = context && parameterOf(context)?.owner;
  if (propertyNameOf(call.callee) !== 's' || parentOf(owner)?.type !== 'ArrayExpression')
    return false;
  if (parent?.type !== 'ArrayExpression') return true;
  // After a key comes a getter, or else a flag and the value.
  let at = 0;
  const { elements } = parent;
  while (at < elements.length && elements[at] !== leaf && elements[at + 1] !== leaf)
    at += elements[at + 1]?.type === 'Literal' ? 3 : 2;
  return at < elements.length && leaf.type === 'Literal';
}
