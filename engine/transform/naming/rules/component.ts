import { soleValueOf } from '../../../code/values.ts';
import { compiledNameOf, componentNameOf, isComponent } from '../components.ts';
import { type Rule, clue } from '../rule.ts';
import { argumentPlace } from '../shapes.ts';

/** The name that a compiler left in a component, or that its markup suggests. */
export const component: Rule = {
  id: 'component',
  ofBinding({ binding, callable }) {
    const value = callable ?? soleValueOf(binding);
    if (!value || (callable && argumentPlace(callable)) || !isComponent(value)) return undefined;
    return clue(compiledNameOf(value), 0.97) ?? clue(componentNameOf(value), 0.64);
  },
};
