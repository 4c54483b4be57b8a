import type { CallNode } from '../../../../code/values.ts';
import { propertyNameOf } from '../../../../code/walk.ts';
import { comesWith, firstKnown, parentKey } from '../../data/catalog.ts';
import { instanceOf, keyOfType } from '../../data/types.ts';
import { constantText } from '../js/expressions.ts';
import { type Site, meaningOf } from '../js/meaning.ts';
import { declarationsOf } from '../js/own-code.ts';
import type { Rule } from '../rule.ts';

/** The key of `new URL()` for the type `typeof URL`. */
function constructorKeyOf(type: string | undefined): string | undefined {
  const name = instanceOf(type);
  const owner = name && keyOfType(name);
  return owner && firstKnown(`${owner}.${name.split('.').at(-1)}`);
}

/** The standard function or constructor that gets a call's arguments. */
export function calledBy({ callee }: CallNode): { key?: string; origin?: Site } {
  const { type, key, origin, own, isGuess } = meaningOf(callee);
  // A subclass with no constructor of its own hands them all on.
  if (isGuess || (own && declarationsOf({ ...own, isInstance: true }, 'constructor').length > 0)) {
    return {};
  }
  return { key: constructorKeyOf(type) ?? key, origin };
}

/** Constructors that came later than their interfaces, and elements that a script makes. */
export const jsConstructors: Rule = {
  id: 'js/constructor',
  script: {
    NewExpression(node, { use }) {
      const { type, origin } = meaningOf(node.callee);
      const key = constructorKeyOf(type);
      if (key && !comesWith(key, parentKey(key))) use(key, node, { origin });
    },
    CallExpression(node, { use }) {
      const { callee } = node;
      if (callee.type !== 'MemberExpression' || propertyNameOf(callee) !== 'createElement') return;
      const tag = meaningOf(callee.object).type === 'Document' && constantText(node.arguments[0]);
      if (tag && /^\w+$/.test(tag)) use(`html.elements.${tag.toLowerCase()}`, node);
    },
  },
};
