import { type Rule, clue, derive } from '../rule.ts';
import { isPlumbing, memberName } from '../shapes.ts';
import { camelCase, coordinateOf, singularOf, withoutUniformPrefix } from '../words.ts';
import { parentOf } from '../../../code/parents.ts';

/** Keys that name a value's place in a structure or a page. */
const PLACES = /^(next|prev|previous|head|tail|first|last|sibling|length|innerHTML|textContent)$/;

/** `this.width = a`, `this.width = a || 0` and `this.items[i] = a`. */
export const storedIn: Rule = {
  id: 'stored-in',
  ofUse(use, parent, known) {
    const hasDefault =
      (parent.type === 'LogicalExpression' && parent.operator !== '&&' && parent.left === use) ||
      (parent.type === 'ConditionalExpression' && parent.test !== use);
    const write = hasDefault ? parentOf(parent) : parent;
    if (write?.type !== 'AssignmentExpression' || write.operator !== '=') return undefined;
    if (write.left.type !== 'MemberExpression') return undefined;
    const { object } = write.left;
    const key = memberName(write.left);
    if (key === undefined) {
      const list = known.describe(object);
      return list && clue(singularOf(list.name), 0.62 * list.weight);
    }
    if ((isPlumbing(key) && key !== 'value') || PLACES.test(key)) return undefined;
    const isOwn = object.type === 'ThisExpression';
    const owner = isOwn ? undefined : known.describe(object);
    if (key.length === 1) return derive(owner, 0.78, (name) => coordinateOf(name, key));
    const uniform = key === 'value' ? memberName(object) : undefined;
    const bare = uniform && withoutUniformPrefix(uniform);
    if (bare !== uniform) return clue(bare, 0.85);
    const weight = (isOwn ? 0.88 : 0.8) - (parent.type === 'ConditionalExpression' ? 0.2 : 0);
    return clue(key, weight, owner && camelCase(owner.name, key));
  },
};
