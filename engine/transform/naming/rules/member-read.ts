import type { Node } from '../../../code/walk.ts';
import { type Knowledge, type Rule, clue, derive } from '../rule.ts';
import { isPlumbing, memberName } from '../shapes.ts';
import { camelCase, coordinateOf, singularOf, withoutUniformPrefix } from '../words.ts';

/** `a = box.width`, `a = points[i]` and `a = inputRef.current`. */
export const memberRead: Rule = {
  id: 'member-read',
  ofValue(value, known) {
    if (value.type !== 'MemberExpression') return undefined;
    const key = memberName(value);
    const owner = known.describe(value.object);
    if (key === undefined) {
      const member = derive(owner, 0.85, singularOf);
      // `themes[settings.theme]` says it twice.
      return member && member.name === memberName(value.property)
        ? clue(member.name, 0.85)
        : member;
    }
    if (key === 'current') return derive(owner, 0.9, (name) => /^(.+)Ref$/.exec(name)?.[1]);
    if (key === 'prototype') return clue('prototype', 0.7, owner && camelCase(owner.name, key));
    if (key === 'length') {
      const member = owner && singularOf(owner.name);
      return member ? clue(camelCase(member, 'count'), 0.8) : clue('length', 0.75);
    }
    if (key.length === 1) return derive(owner, 0.8, (name) => coordinateOf(name, key));
    if (isPlumbing(key) && key !== 'value') return undefined;
    // In `width.ref.value` only the first word tells.
    if (key === 'value' || key === 'ref') {
      const isWrapped = owner && value.object.type === 'MemberExpression';
      if (isWrapped) return clue(withoutUniformPrefix(owner.name), 0.72);
      const isBox = owner && (singularOf(owner.name) || isVueRef(value.object, known));
      if (isBox && key === 'value') return derive(owner, 0.95);
    }
    // `Kind.Circle` and `gl.FLOAT` are one of many values, not what a variable is for.
    const weight = /^[A-Z]/.test(key) ? 0.62 : 0.86;
    return clue(key, weight, owner && camelCase(owner.name, key));
  },
};

function isVueRef(holder: Node, known: Knowledge): boolean {
  return /^(ref|shallowRef|computed)$/.test(known.calledName(known.resolve(holder)) ?? '');
}
