import { type Rule, clue, derive } from '../rule.ts';
import { memberName } from '../shapes.ts';
import { camelCase } from '../words.ts';

/** `a.x - b.x`, `width / 2`, `width / height`, `length - 1`, and comparisons with a property. */
export const arithmetic: Rule = {
  id: 'arithmetic',
  ofValue(value, known) {
    if (value.type !== 'BinaryExpression') return undefined;
    const { operator, left, right } = value;
    const literal = right.type === 'Literal' ? right.value : undefined;
    const [first, second] = [memberName(left), memberName(right)];
    if (operator === '-' && first && first === second) return clue(camelCase('delta', first), 0.72);
    if (operator === '-' && first === 'length' && literal === 1) return clue('lastIndex', 0.7);
    if ((operator === '/' && literal === 2) || (operator === '*' && literal === 0.5)) {
      return derive(known.describe(left), 0.85, (name) => camelCase('half', name));
    }
    if (operator === '/' && first === 'width' && second === 'height') return clue('aspect', 0.85);
    const isKindTest =
      operator === '===' && typeof literal === 'string' && /^[a-z][\w-]{2,20}$/i.test(literal);
    return isKindTest ? clue(camelCase('is', literal), 0.7) : undefined;
  },
  ofUse(use, parent) {
    if (parent.type !== 'BinaryExpression' || !/^[!=]==?$/.test(parent.operator)) return undefined;
    const key = memberName(parent.left === use ? parent.right : parent.left);
    return key && /^[a-z]/.test(key) && !/^(current|value)$/.test(key) ? clue(key, 0.6) : undefined;
  },
};
