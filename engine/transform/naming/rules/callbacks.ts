import { parentOf } from '../../../code/parents.ts';
import { type Clue, type Knowledge, type Rule, clue, derive } from '../rule.ts';
import { argumentPlace, calledName, keyOf, qualifiedCallName, receiverOf } from '../shapes.ts';
import { afterVerb, singularOf, tableOf } from '../words.ts';
import type { CallNode } from '../../../code/values.ts';
import type { Node } from '../../../code/walk.ts';

/** The callback's parameters, by function and the place of the callback among its arguments. */
const CALLBACKS = tableOf(`
  event: .addEventListener/1 addEventListener/1; resolve reject: new.Promise/0
  error: .catch/0 .then/1; time: requestAnimationFrame/0 .requestAnimationFrame/0
  left right: .sort/0 .toSorted/0; match: .replace/1 .replaceAll/1; - index: Array.from/1
  entries observer: new.ResizeObserver/0 new.IntersectionObserver/0; accumulator: .reduce/0
  mutations observer: new.MutationObserver/0; key value: JSON.stringify/1 JSON.parse/1`);
const OVER_MEMBERS = /^(forEach|map|flatMap|filter|find|findLast|findIndex|some|every)$/;
const DOM_HANDLER =
  /^on(click|dblclick|(key|mouse|pointer|touch|drag)\w+|wheel|message|contextmenu|submit|focus|blur|drop)$/i;
const TAKES_ITS_NOUN = /^(set|add|remove|delete|register|unregister|push|append|insert|has|with)$/;

/** The parameters of callbacks that known APIs run, of handlers, and of setters. */
export const callbacks: Rule = {
  id: 'callback',
  ofBinding({ binding, parameter }, known) {
    if (binding.kind === 'catch') return clue('error', 0.95);
    if (!parameter) return undefined;
    const { owner, index } = parameter;
    const place = argumentPlace(owner);
    if (place) return ofCallback(place.call, place.index, index, known);
    if (index > 0) return undefined;
    const key = keyOf(owner) ?? '';
    const member = parentOf(owner);
    if (member && 'kind' in member && member.kind === 'set') return clue('value', 0.7);
    if (DOM_HANDLER.test(key)) return clue('event', 0.8);
    if (key === 'equals') return clue(owner.params.length === 1 ? 'other' : undefined, 0.7);
    return owner.params.length === 1 ? clue(afterVerb(key, TAKES_ITS_NOUN), 0.7) : undefined;
  },
};

function ofCallback(
  call: CallNode,
  place: number,
  index: number,
  known: Knowledge,
): Clue | undefined {
  const method = calledName(call) ?? '';
  const receiver = receiverOf(call);
  const listed = CALLBACKS.get(`${qualifiedCallName(call)}/${place}`)?.split(' ')[index];
  if (listed && listed !== '-') return clue(listed, 0.8);
  if (!receiver || place > 0) return undefined;
  if (method === 'then' && index === 0) {
    const settled = derive(known.describe(receiver), 0.9, (name) =>
      name.replace(/[pP]romise$/, ''),
    );
    return settled ?? clue('result', 0.55);
  }
  const position = method === 'reduce' ? index - 1 : OVER_MEMBERS.test(method) ? index : -1;
  if (position === 0) return memberOf(receiver, known);
  // A Map's `forEach` passes a key there.
  const mayBeKey = method === 'forEach' && !singularOf(known.describe(receiver)?.name ?? '');
  return position === 1 && !mayBeKey ? clue('index', 0.7) : undefined;
}

export function memberOf(list: Node, known: Knowledge): Clue | undefined {
  const member = derive(known.describe(list), 0.92, singularOf);
  return member && member.weight >= 0.55 ? member : clue('item', 0.52);
}
