import { propertyNameOf, walk } from '../../../code/walk.ts';
import { type Lift, replace } from '../lift.ts';

/** `{ a: a }` → `{ a }`, in objects and in patterns. */
export const shorthand: Lift = {
  name: 'shorthand properties',
  propose({ program }) {
    const rewrites: ReturnType<Lift['propose']> = [];
    walk(program, (node) => {
      if (node.type !== 'Property' || node.shorthand || node.computed) return;
      const value = node.value.type === 'AssignmentPattern' ? node.value.left : node.value;
      if (value.type !== 'Identifier' || value.name !== propertyNameOf(node)) return;
      if (value.name === '__proto__') return;
      rewrites.push([replace({ start: node.start, end: node.value.start }, '')]);
    });
    return rewrites;
  },
};
