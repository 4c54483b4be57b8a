import { bindingOf } from '../../../code/bindings.ts';
import { isCallable, soleValueOf } from '../../../code/values.ts';
import { propertyNameOf } from '../../../code/walk.ts';
import { type Rule, clue } from '../rule.ts';
import { attributeOf, isPlumbing } from '../shapes.ts';
import { camelCase } from '../words.ts';

/** Keys that name a slot for anything, and so say little of what fills it. */
const SLOTS =
  /^(children|key|ref|value|data|type|label|title|className|style|enumerable|writable)$/;

/** `{ width: a }` and `<Box width={a} />`. */
export const propertyKey: Rule = {
  id: 'property-key',
  ofUse(use, parent) {
    const attribute = attributeOf(use);
    const isValue = parent.type === 'Property' && parent.value === use;
    const key = isValue ? propertyNameOf(parent) : attribute?.name;
    if (attribute && /^on[A-Z]/.test(attribute.name) && isCallable(soleValueOf(bindingOf(use)))) {
      return clue(attribute.name.replace(/^on/, 'handle'), 0.85);
    }
    if (
      attribute?.name === 'ref' &&
      attribute.tag.length > 2 &&
      !/^(div|span)$/.test(attribute.tag)
    ) {
      const isOwn = bindingOf(use)?.kind !== 'param';
      if (isOwn) return clue(camelCase(attribute.tag, 'ref'), 0.75);
    }
    if (key === undefined || (isPlumbing(key) && key !== 'value')) return undefined;
    // A list's member is often its own key.
    if (key === 'key' && bindingOf(use)?.kind === 'param') return clue(key, 0.5);
    return clue(key, SLOTS.test(key) ? 0.6 : 0.85);
  },
};
