// Reports the first call that the app's own code makes of each watched method.
import { METHODS_GLOBAL, REPORT_GLOBAL, type WatchedMethod } from './channel.ts';

type Holder = Record<string, unknown>;
type Method = (...args: unknown[]) => unknown;

const globals = globalThis as unknown as Holder;
const { apply, defineProperty, getOwnPropertyDescriptor, getPrototypeOf } = Reflect;
const roots: Holder = Object.create(globals, { TypedArray: { value: getPrototypeOf(Int8Array) } });

let isLooking = false;

/** The `url:line:column` of whoever called `trap`, unless that was a script of the engine's. */
function callerOf(trap: object): string | undefined {
  const holder = { stack: '' };
  const { stackTraceLimit, prepareStackTrace } = Error;
  Object.assign(Error, { stackTraceLimit: 1, prepareStackTrace: undefined });
  Error.captureStackTrace(holder, trap as Method);
  const { stack } = holder;
  Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  return /(?:blob:)?https?:\/\/\S+?:\d+:\d+/.exec(stack)?.[0];
}

function watch({ key, path }: WatchedMethod): void {
  const name = path.at(-1) as string;
  let holder: Holder | undefined = path.length === 1 ? globals : roots;
  for (const step of path.slice(0, -1)) holder = holder?.[step] as Holder | undefined;
  const original: unknown = holder && getOwnPropertyDescriptor(holder, name)?.value;
  if (!holder || typeof original !== 'function') return;

  let isSeen = false;
  const trap = (method: Method, self: unknown, args: unknown[]): unknown => {
    if (!isSeen && !isLooking) {
      isLooking = true;
      try {
        const caller = callerOf(trap);
        isSeen = caller !== undefined;
        if (isSeen) (globals[REPORT_GLOBAL] as Method | undefined)?.(key, caller);
      } finally {
        isLooking = false;
      }
    }
    return apply(method, self, args);
  };
  // A proxy keeps the name, the length and the `[native code]` that polyfills look for.
  defineProperty(holder, name, { value: new Proxy(original as Method, { apply: trap }) });
}

for (const method of (globals[METHODS_GLOBAL] ?? []) as WatchedMethod[]) watch(method);
delete globals[METHODS_GLOBAL];
