import { parentOf } from '../../../code/parents.ts';
import { propertyNameOf } from '../../../code/walk.ts';
import { type Rule, clue } from '../rule.ts';
import { isPlumbing } from '../shapes.ts';

/** Keys that name a slot for anything, and so say little of what fills it. */
const SLOTS =
  /^(children|key|ref|value|data|type|label|title|className|style|enumerable|writable)$/;

/** `{ width: a }` and `<Box width={a} />`. */
export const propertyKey: Rule = {
  id: 'property-key',
  ofUse(use, parent) {
    const attribute = parent.type === 'JSXExpressionContainer' ? parentOf(parent) : undefined;
    let key: string | undefined;
    if (attribute?.type === 'JSXAttribute' && attribute.name.type === 'JSXIdentifier') {
      key = attribute.name.name;
    } else if (parent.type === 'Property' && parent.value === use) {
      key = propertyNameOf(parent);
    }
    if (key === undefined || (isPlumbing(key) && key !== 'value')) return undefined;
    return clue(key, SLOTS.test(key) ? 0.6 : 0.85);
  },
};
