import { bindingOf } from '../../../code/bindings.ts';
import { parameterBinding } from '../../../code/values.ts';
import { type Clue, type Rule, derive } from '../rule.ts';
import { argumentPlace } from '../shapes.ts';
import { isBlank } from '../subject.ts';

const MAX_CALLS = 24;
const AGREEMENT = 0.6;

/** A parameter is named after what its callers pass, where they agree. */
export const passedArguments: Rule = {
  id: 'call-site',
  ofBinding({ parameter, binding }, known) {
    if (!parameter) return undefined;
    const passed = known
      .callersOf(parameter.owner)
      .slice(0, MAX_CALLS)
      .map((args) => args[parameter.index])
      .filter((argument) => argument && !isBlank(argument) && bindingOf(argument) !== binding);
    const votes = new Map<string, Clue[]>();
    for (const found of passed.map((argument) => known.describe(argument))) {
      if (found) votes.set(found.name, [...(votes.get(found.name) ?? []), found]);
    }
    const [winners = []] = [...votes.values()].sort((a, b) => b.length - a.length);
    const named = [...votes.values()].flat().length;
    if (winners.length < named * AGREEMENT || winners.length * 3 < passed.length) return undefined;
    // A constant or a class is one of the values that a parameter can take.
    const best = winners.toSorted((a, b) => b.weight - a.weight)[0];
    return derive(best, 0.88, (name) => (/^([A-Z]|args?$|self$)/.test(name) ? undefined : name));
  },
};

/** An argument is named after the parameter that receives it. */
export const receivingParameter: Rule = {
  id: 'receiving-parameter',
  ofUse(use, _parent, known) {
    const place = argumentPlace(use);
    const callee = place && known.calleeOf(place.call);
    return callee && derive(known.nameOf(parameterBinding(callee.params[place.index])), 0.76);
  },
};
