import { parentOf } from '../../../code/parents.ts';
import { propertyNameOf } from '../../../code/walk.ts';
import { type Rule, clue } from '../rule.ts';
import { calledName, isPlumbing } from '../shapes.ts';
import { camelCase } from '../words.ts';

/** `const { width: a } = box`, `...rest`, and the pairs of `Object.entries`. */
export const destructuring: Rule = {
  id: 'destructuring',
  ofBinding({ binding }, known) {
    const [definition] = binding.defs;
    const direct = parentOf(definition?.name);
    const place = direct?.type === 'AssignmentPattern' ? parentOf(direct) : direct;
    const holder = parentOf(place);
    if (place?.type === 'RestElement') {
      return clue(holder?.type.endsWith('Pattern') ? 'rest' : 'args', 0.7);
    }
    if (place?.type === 'ArrayPattern') {
      const loop = parentOf(parentOf(holder));
      const isEntry = loop?.type === 'ForOfStatement' && calledName(loop.right) === 'entries';
      const index = place.elements.findIndex((element) => element === definition?.name);
      return isEntry ? clue(['key', 'value'][index], 0.65) : undefined;
    }
    const key = place?.type === 'Property' ? propertyNameOf(place) : undefined;
    if (key === undefined || (isPlumbing(key) && key !== 'value')) return undefined;
    const declarator = parentOf(holder);
    const source =
      declarator?.type === 'VariableDeclarator' ? known.describe(declarator.init) : undefined;
    return clue(key, 0.95, source && camelCase(source.name, key));
  },
};
