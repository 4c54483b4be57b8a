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
/** Kinds that go by their last word: a `PerspectiveCamera` is the `camera`. */
const KIND =
  /[a-z\dL](Camera|Renderer|Controls|Geometry|Material|Texture|Light|Loader|Observer|Controller|Reader|Socket)$/;
/** Methods that give back their receiver. */
const CHAINS =
  /^(set\w*|add\w*|copy|scale|translate|rotate[XYZ]|normalize|multiply\w*|apply\w+|from\w+|make\w+|sub\w*Vectors)$/;

/** `a = new Camera()` and `a = Camera.create()`. */
export const constructed: Rule = {
  id: 'constructed',
  ofValue(value, known) {
    const made = startOfChain(value);
    if (made.type === 'NewExpression') {
      const instance = instanceOf(made.callee, known);
      if (!instance) return undefined;
      const { name, weight } = instance;
      const kind = KIND.exec(name)?.[1]?.toLowerCase();
      if (kind) return clue(kind, weight * 0.8, name);
      return clue(name, weight * (/^(weak)?(map|set)$/i.test(name) ? 0.6 : 0.8));
    }
    const isFactory = FACTORIES.test(calledName(value) ?? '');
    return isFactory ? derive(instanceOf(receiverOf(value), known), 0.7) : undefined;
  },
};

function startOfChain(value: Node): Node {
  let start = value;
  while (start.type === 'CallExpression' && CHAINS.test(calledName(start) ?? '')) {
    const receiver = receiverOf(start);
    if (!receiver) break;
    start = receiver;
  }
  return start;
}

function instanceOf(type: Node | undefined, known: Knowledge): Clue | undefined {
  const written = type?.type === 'Identifier' ? type.name : memberName(type);
  const named = bindingOf(type) ? known.nameOf(bindingOf(type)) : clue(written, 1);
  return derive(named, 1, (name) => {
    const isTelling = /^[A-Z]/.test(name) && !CONTAINER.test(name);
    return INSTANCES.get(name) ?? (isTelling ? camelCase(name) : undefined);
  });
}
