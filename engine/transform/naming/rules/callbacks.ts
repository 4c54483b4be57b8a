import { parentOf } from '../../../code/parents.ts';
import { type Clue, type Knowledge, type Rule, clue, derive } from '../rule.ts';
import { argumentPlace, attributeOf, keyOf, receiverOf, signatureKey } from '../shapes.ts';
import { CALLBACK_PARAMETERS } from '../signatures.ts';
import { afterVerb, singularOf } from '../words.ts';
import type { CallNode } from '../../../code/values.ts';
import type { Node } from '../../../code/walk.ts';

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
    const attribute = attributeOf(owner);
    // A component's handlers may be given anything.
    if (attribute && /^[a-z]/.test(attribute.tag) && /^on[A-Z]/.test(attribute.name)) {
      return clue('event', 0.88);
    }
    const key = attribute?.name ?? keyOf(uncached(owner)) ?? '';
    const member = parentOf(owner);
    if (member && 'kind' in member && member.kind === 'set') return clue('value', 0.7);
    if (DOM_HANDLER.test(key)) return clue('event', 0.8);
    if (key === 'equals') return clue(owner.params.length === 1 ? 'other' : undefined, 0.7);
    const noun = owner.params.length === 1 ? afterVerb(key, TAKES_ITS_NOUN) : undefined;
    return /^(many|all)$/.test(noun ?? '') ? undefined : clue(noun, 0.7);
  },
};

/** Vue keeps each handler as `cache[0] || (cache[0] = handler)`. */
function uncached(handler: Node): Node {
  const write = parentOf(handler);
  const choice = write?.type === 'AssignmentExpression' ? parentOf(write) : undefined;
  return choice?.type === 'LogicalExpression' ? choice : handler;
}

function ofCallback(
  call: CallNode,
  place: number,
  index: number,
  known: Knowledge,
): Clue | undefined {
  const method = known.calledName(call) ?? '';
  const receiver = receiverOf(call);
  const listed = CALLBACK_PARAMETERS.get(`${signatureKey(call, method)}/${place}`)?.split(' ')[
    index
  ];
  if (listed && listed !== '-') return clue(listed, 0.8);
  const [list] = call.arguments;
  if (method === 'renderList' && place === 1 && list?.type !== 'Literal') {
    return index === 0 ? memberOf(list as Node, known) : clue(index === 1 ? 'index' : '', 0.6);
  }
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
