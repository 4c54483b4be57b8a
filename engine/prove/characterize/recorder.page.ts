import { describeThrown, encodeValue } from '../equiv/values.ts';
import { RECORDER_KEY, type Recorder, type SeenCall } from './recorder-api.ts';

type Callable = (...args: unknown[]) => unknown;

const MAX_VALUES = 400;
const MAX_TEXT_LENGTH = 2000;
/** Calls are taken from every state, not only from the first moments of the app. */
const CALLS_AT_START = 8;
const CALLS_PER_STATE = 3;
const TRIES_PER_STATE = 300;
const DATA = /^(Object|Array|Map|Set|RegExp|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/;

/** Refuses what could not be made again from JSON. `loose` lets class instances pass as fields. */
function inspector(
  isLoose: (value: object) => boolean,
  seen?: Set<unknown>,
): (value: unknown) => void {
  let budget = MAX_VALUES;
  return (value) => {
    const isLong = typeof value === 'string' && value.length > MAX_TEXT_LENGTH;
    if (--budget < 0 || isLong || typeof value === 'function' || typeof value === 'symbol')
      throw new Error();
    if (typeof value !== 'object' || value === null) return;
    const kind = Object.prototype.toString.call(value).slice(8, -1);
    const prototype: unknown = Object.getPrototypeOf(value);
    const isPlain = prototype === null || prototype === (globalThis as never)[kind]?.['prototype'];
    if (!DATA.test(kind) || seen?.has(value) || !(isPlain || isLoose(value))) throw new Error();
    // Reading a getter could change what the app does.
    const fields = kind === 'Object' ? Object.values(Object.getOwnPropertyDescriptors(value)) : [];
    if (fields.some((field) => field.get)) throw new Error();
    seen?.add(value);
  };
}

interface Watch {
  readonly known: Set<string>;
  room: number;
  tries: number;
}

const watches = new Map<number, Watch>();
let calls: SeenCall[] = [];
let isEncoding = false;

function tryEncode<T>(encode: () => T): T | undefined {
  isEncoding = true;
  try {
    return encode();
  } catch {
    return undefined;
  } finally {
    isEncoding = false;
  }
}

function record(
  id: number,
  watch: Watch,
  target: Callable,
  receiver: unknown,
  args: unknown[],
  usesThis: boolean,
): unknown {
  watch.tries--;
  const before = tryEncode(() => {
    // An object that is passed twice would come back as two.
    const inspect = inspector((value) => usesThis && value === receiver, new Set());
    const thisArg = usesThis ? encodeValue(receiver, inspect) : undefined;
    return { args: encodeValue(args, inspect) as unknown[], thisArg };
  });
  const key = JSON.stringify(before);
  if (!before || watch.known.has(key)) return Reflect.apply(target, receiver, args);
  watch.known.add(key);
  const finish = (ending: (encode: (value: unknown) => unknown) => object): void => {
    const encode = (value: unknown): unknown =>
      encodeValue(
        value,
        inspector(() => true),
      );
    const after = tryEncode(() => ({
      ...ending(encode),
      argsAfter: encode(args) as unknown[],
      thisAfter: usesThis ? encode(receiver) : undefined,
    }));
    if (after && watch.room-- > 0) calls.push({ id, ...before, ...after });
  };
  try {
    const result = Reflect.apply(target, receiver, args);
    finish((encode) => ({ return: encode(result) }));
    return result;
  } catch (error) {
    finish(() => ({ threw: describeThrown(error) }));
    throw error;
  }
}

const recorder: Recorder = {
  wrap(id, usesThis, target) {
    const watch = watches.get(id) ?? {
      known: new Set(),
      room: CALLS_AT_START,
      tries: TRIES_PER_STATE,
    };
    watches.set(id, watch);
    return new Proxy(target, {
      apply: (_target, receiver, args) =>
        watch.room > 0 && watch.tries > 0 && !isEncoding
          ? record(id, watch, target, receiver, args, usesThis)
          : Reflect.apply(target, receiver, args),
    });
  },
  drain() {
    const drained = JSON.stringify(calls);
    calls = [];
    for (const watch of watches.values()) {
      watch.room = Math.max(watch.room, CALLS_PER_STATE);
      watch.tries = TRIES_PER_STATE;
    }
    return drained;
  },
};

Object.defineProperty(globalThis, RECORDER_KEY, { value: recorder });
