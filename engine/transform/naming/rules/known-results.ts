import type { CallNode } from '../../../code/values.ts';
import { isFunction, stringValueOf } from '../../../code/walk.ts';
import { type Clue, type Rule, clue, derive, weaken } from '../rule.ts';
import { qualifiedCallName, receiverOf, returnsOf } from '../shapes.ts';
import { camelCase, pluralOf, singularOf, tableOf } from '../words.ts';

const RESULTS = tableOf(`
  index: .indexOf .lastIndexOf .findIndex .findLastIndex; parts: .split; match: .match .exec
  keys: Object.keys Reflect.ownKeys Object.getOwnPropertyNames .keys; values: Object.values
  entries: Object.entries; descriptor: Object.getOwnPropertyDescriptor
  prototype: Object.getPrototypeOf; symbols: Object.getOwnPropertySymbols
  rect: .getBoundingClientRect; style: getComputedStyle .getComputedStyle; now: Date.now .now
  timer: setTimeout setInterval .setTimeout .setInterval; response: fetch .fetch
  frameId: requestAnimationFrame .requestAnimationFrame; json: JSON.stringify; parsed: JSON.parse
  charCode: .charCodeAt; codePoint: .codePointAt; char: .charAt; url: URL.createObjectURL
  cos: Math.cos; sin: Math.sin; tan: Math.tan; angle: Math.atan2 Math.acos; sign: Math.sign
  elements: .querySelectorAll .getElementsByTagName .getElementsByClassName
  location: .getUniformLocation .getAttribLocation; subscription: .subscribe
  distance: .distanceTo .distance; dot: .dot; length: .magnitude Math.hypot
  fragment: .createDocumentFragment; metrics: .measureText; trimmed: .trim
  intersections: .intersectObject .intersectObjects; mediaQuery: matchMedia .matchMedia`);
const TAGS = tableOf(
  'link: a; image: img; paragraph: p; listItem: li; list: ul ol; row: tr; cell: td',
);
/** These give back the receiver, or something of its kind. */
const KEEPS_KIND =
  /^(filter|slice|sort|toSorted|concat|reverse|clone|bind|toLowerCase|toUpperCase)$/;
const STATES = tableOf('filtered: filter; sorted: sort toSorted; reversed: reverse; bound: bind');
const GIVES_MEMBER = /^(find|findLast|pop|shift|at|get)$/;

/** What the platform's own functions give back: `getContext`, `createElement`, `indexOf`. */
export const knownResults: Rule = {
  id: 'known-result',
  ofValue(value, known) {
    if (value.type === 'UnaryExpression' && value.operator === 'typeof') return clue('type', 0.8);
    if (value.type !== 'CallExpression') return undefined;
    const method = known.calledName(value) ?? '';
    const found =
      byArgument(value, method) ?? clue(RESULTS.get(qualifiedCallName(value) ?? ''), 0.82);
    if (found) return found;
    if (KEEPS_KIND.test(method)) {
      const source = known.describe(receiverOf(value));
      const state = STATES.get(method);
      return (
        source && clue(source.name, source.weight * 0.72, state && camelCase(state, source.name))
      );
    }
    if (method === 'includes' || method === 'has') {
      return derive(known.describe(receiverOf(value)), 0.85, (name) =>
        /^[a-z]{3,}[^e]ed$/.test(name) ? camelCase('is', name) : undefined,
      );
    }
    const [first] = value.arguments;
    if (qualifiedCallName(value) === 'Object.assign') return derive(known.describe(first), 0.8);
    if (first && isFunction(first) && /^(map|useMemo|computed)$/.test(method)) {
      const [returned, another] = returnsOf(first);
      const made = another ? undefined : known.describe(returned);
      if (made?.name === 'result') return undefined;
      if (method !== 'map') return weaken(made, 0.98);
      return receiverOf(value) && derive(made, 0.88, pluralOf);
    }
    return GIVES_MEMBER.test(method)
      ? derive(known.describe(receiverOf(value)), 0.82, singularOf)
      : undefined;
  },
};

function byArgument(call: CallNode, method: string): Clue | undefined {
  const text = stringValueOf(call.arguments[method === 'createElementNS' ? 1 : 0]) ?? '';
  const word = /^[#.]?[a-z][\w-]{0,30}$/i.test(text) ? camelCase(text) : undefined;
  switch (method) {
    case 'getContext':
      return text ? clue(text.includes('webgl') ? 'gl' : 'context', 0.92) : undefined;
    case 'createElement':
    case 'createElementNS':
      return clue(TAGS.get(text) ?? word ?? 'element', 0.75);
    case 'getElementById':
    case 'querySelector':
    case 'closest':
      return clue(word === 'canvas' ? word : camelCase(word ?? '', 'element'), 0.82);
    case 'get':
    case 'getAttribute':
    case 'getItem':
    case 'getPropertyValue':
    case 'getExtension':
      return clue(word, 0.84);
    default:
      return byLastArgument(call, method);
  }
}

/** `getField(record, "version")`. */
function byLastArgument(call: CallNode, method: string): Clue | undefined {
  const text = /^get[A-Z]/.test(method) ? stringValueOf(call.arguments.at(-1)) : undefined;
  return text && /^[a-z][\w-]{2,30}$/i.test(text) ? clue(camelCase(text), 0.82) : undefined;
}
