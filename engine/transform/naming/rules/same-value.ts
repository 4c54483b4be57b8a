import { bindingOf, isGlobalNamed } from '../../../code/bindings.ts';
import { type Rule, clue, derive } from '../rule.ts';
import { lastOf } from '../shapes.ts';
import { isBlank } from '../subject.ts';

/** Copies, defaults and awaits hand a value on, and its name with it. */
export const sameValue: Rule = {
  id: 'same-value',
  ofValue(value, known) {
    switch (value.type) {
      case 'Identifier':
        if (isGlobalNamed(value, 'arguments')) return clue('args', 0.9);
        if (isBlank(value)) return undefined;
        return bindingOf(value)
          ? derive(known.nameOf(bindingOf(value)), 0.9)
          : clue(value.name, 0.6);
      case 'ChainExpression':
        return known.describe(value.expression);
      case 'SequenceExpression':
        return known.describe(lastOf(value));
      case 'AssignmentExpression':
        return known.describe(value.right) ?? known.describe(value.left);
      case 'AwaitExpression':
        return derive(known.describe(value.argument), 1, (name) => name.replace(/[pP]romise$/, ''));
      case 'ObjectExpression': {
        // `{ size: 1, ...saved }` fills the gaps of what it spreads.
        const [first, last] = [value.properties[0], value.properties.at(-1)];
        const hasDefaults = first?.type === 'Property' && last?.type === 'SpreadElement';
        return hasDefaults ? derive(known.describe(last.argument), 0.85) : undefined;
      }
      case 'LogicalExpression': {
        if (value.operator !== '&&') return derive(known.describe(value.left), 0.95);
        const isRead = value.right.type === 'MemberExpression';
        return isRead ? derive(known.describe(value.right), 0.85) : undefined;
      }
      case 'ConditionalExpression': {
        const branches = [value.consequent, value.alternate].filter((branch) => !isBlank(branch));
        const [first, second] = branches.map((branch) => known.describe(branch));
        const agree = branches.length === 1 || first?.name === second?.name;
        return agree ? derive(first, 0.92) : undefined;
      }
      default:
        return undefined;
    }
  },
};
