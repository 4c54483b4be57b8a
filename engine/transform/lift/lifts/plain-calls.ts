import { walk } from '../../../code/walk.ts';
import { type Lift, replace } from '../lift.ts';

/** `(0, f)(x)` → `f(x)`. With a member in the place of `f`, the call would gain a `this`. */
export const plainCalls: Lift = {
  name: 'plain calls',
  propose({ program }) {
    const rewrites: ReturnType<Lift['propose']> = [];
    walk(program, (node) => {
      if (node.type !== 'CallExpression' || node.callee.type !== 'SequenceExpression') return;
      const [zero, name, ...more] = node.callee.expressions;
      if (zero?.type !== 'Literal' || name?.type !== 'Identifier' || more.length > 0) return;
      // The formatter takes away the parentheses.
      if (name.name !== 'eval') rewrites.push([replace(node.callee, name.name)]);
    });
    return rewrites;
  },
};
