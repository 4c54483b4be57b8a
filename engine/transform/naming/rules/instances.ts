import { parentOf } from '../../../code/parents.ts';
import { propertyNameOf } from '../../../code/walk.ts';
import { type Rule, clue } from '../rule.ts';
import { isPlumbing, memberName } from '../shapes.ts';
import { pascalCase, singularOf, wordsOf } from '../words.ts';

/** A class is named after the field that holds its instance: `this.glyphCache = new a()`. */
export const instances: Rule = {
  id: 'instance',
  ofUse(use, parent) {
    if (parent.type !== 'NewExpression' || parent.callee !== use) return undefined;
    const holder = parentOf(parent);
    const isAssigned = holder?.type === 'AssignmentExpression';
    const key = isAssigned ? memberName(holder.left) : holder && propertyNameOf(holder);
    if (!key || holder?.type === 'MemberExpression' || isPlumbing(key) || singularOf(key))
      return undefined;
    // One word is more often the instance's role than its kind.
    return clue(pascalCase(key), wordsOf(key).length > 1 ? 0.66 : 0.56);
  },
};
