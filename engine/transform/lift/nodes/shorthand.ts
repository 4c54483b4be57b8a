import { propertyNameOf } from '../../../code/walk.ts';
import { replace } from '../lift.ts';
import type { NodeLift } from './node-lift.ts';

/** `{ a: a }` → `{ a }`, in objects and in patterns. */
export const shorthand: NodeLift = (node) => {
  if (node.type !== 'Property' || node.shorthand || node.computed) return undefined;
  const value = node.value.type === 'AssignmentPattern' ? node.value.left : node.value;
  if (value.type !== 'Identifier' || value.name !== propertyNameOf(node)) return undefined;
  if (value.name === '__proto__') return undefined;
  return [replace({ start: node.start, end: node.value.start }, '')];
};
