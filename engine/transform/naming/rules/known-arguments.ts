import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { type Node, stringValueOf } from '../../../code/walk.ts';
import { type Rule, clue, derive } from '../rule.ts';
import { argumentPlace, memberName, receiverOf, signatureKey } from '../shapes.ts';
import { PARAMETERS } from '../signatures.ts';
import { afterVerb, camelCase, coordinateOf, singularOf } from '../words.ts';

/** Properties that hold a vector, whose `set` takes its coordinates. */
const VECTOR = /^(position|rotation|scale|target|velocity|direction|offset|center|origin)$/;

/** Arguments of the functions of the platform and of libraries, and of methods such as `setCamera(a)`. */
export const knownArguments: Rule = {
  id: 'known-argument',
  ofUse(use, parent, known) {
    if (parent.type === 'ThrowStatement') return clue('error', 0.7);
    const place = argumentPlace(use);
    if (!place) return undefined;
    const { call, index } = place;
    const method = known.calledName(call) ?? '';
    const event = /^(addEventListener|on)$/.test(method)
      ? stringValueOf(call.arguments[0])
      : undefined;
    if (event && index === 1) {
      return clue(bindingOf(use)?.kind === 'param' ? 'listener' : camelCase('handle', event), 0.8);
    }
    const vector = method === 'set' ? memberName(receiverOf(call)) : undefined;
    if (vector && VECTOR.test(vector) && call.arguments.length > 1) {
      return clue(coordinateOf(vector, 'xyz'.charAt(index)), 0.7);
    }
    const listed = PARAMETERS.get(signatureKey(call, method))?.split(' ')[index];
    if (listed === 'tagName' && call.arguments.length > 1) return undefined;
    if (listed) return listed === '-' ? undefined : clue(listed, listed === 'url' ? 0.8 : 0.64);
    const isMapSet =
      method === 'set' && call.arguments.length === 2 && parent.type === 'CallExpression';
    const isMapRead = /^(get|has|delete)$/.test(method) && call.arguments.length === 1;
    if (index === 0 && receiverOf(call) && (isMapSet || isMapRead)) {
      return isUsedAsObject(use) ? undefined : clue('key', isMapSet ? 0.45 : 0.56);
    }
    if (call.arguments.length > 1) return undefined;
    if (method === 'push' || method === 'add') {
      return derive(known.describe(receiverOf(call)), 0.72, singularOf);
    }
    return clue(afterVerb(method, /^(set|add|remove|register)$/), 0.64);
  },
};

function isUsedAsObject(use: Node): boolean {
  return (bindingOf(use)?.references ?? []).some(({ identifier }) => {
    const member = parentOf(identifier);
    return member?.type === 'MemberExpression' && member.object === identifier;
  });
}
