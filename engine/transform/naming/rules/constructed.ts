import { bindingOf } from '../../../code/bindings.ts';
import type { Node } from '../../../code/walk.ts';
import { type Clue, type Knowledge, type Rule, clue, derive } from '../rule.ts';
import { calledName, memberName, receiverOf } from '../shapes.ts';
import { camelCase, tableOf } from '../words.ts';

const INSTANCES = tableOf(`
  bytes: Uint8Array Uint8ClampedArray; buffer: ArrayBuffer; view: DataView; pattern: RegExp
  request: XMLHttpRequest; error: TypeError RangeError SyntaxError; params: URLSearchParams`);
/** Containers, whose class says nothing of what they are for. */
const CONTAINER = /^(Object|Function|(\w+\d+)?Array)$/;
const FACTORIES = /^(create|from|of|zero|identity|empty|clone|getInstance)$/;

/** `a = new Camera()` and `a = Camera.create()`. */
export const constructed: Rule = {
  id: 'constructed',
  ofValue(value, known) {
    if (value.type === 'NewExpression') {
      const instance = instanceOf(value.callee, known);
      return derive(instance, /^(weak)?(map|set)$/i.test(instance?.name ?? '') ? 0.6 : 0.8);
    }
    const isFactory = FACTORIES.test(calledName(value) ?? '');
    return isFactory ? derive(instanceOf(receiverOf(value), known), 0.7) : undefined;
  },
};

function instanceOf(type: Node | undefined, known: Knowledge): Clue | undefined {
  const written = type?.type === 'Identifier' ? type.name : memberName(type);
  const named = bindingOf(type) ? known.nameOf(bindingOf(type)) : clue(written, 1);
  return derive(named, 1, (name) => {
    const isTelling = /^[A-Z]/.test(name) && !CONTAINER.test(name);
    return INSTANCES.get(name) ?? (isTelling ? camelCase(name) : undefined);
  });
}
