import { replace } from '../lift.ts';
import type { NodeLift } from './node-lift.ts';

/** `(0, f)(x)` → `f(x)`. With a member in the place of `f`, the call would gain a `this`. */
export const plainCalls: NodeLift = (node) => {
  if (node.type !== 'CallExpression' || node.callee.type !== 'SequenceExpression') return undefined;
  const [zero, name, ...more] = node.callee.expressions;
  if (zero?.type !== 'Literal' || name?.type !== 'Identifier' || more.length > 0) return undefined;
  // The formatter takes away the parentheses.
  return name.name === 'eval' ? undefined : [replace(node.callee, name.name)];
};
