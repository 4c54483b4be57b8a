import type { Args } from './records.ts';

export type Method = (this: object, ...args: Args) => unknown;

export type Methods = Record<string, unknown>;

/** Undefined where the browser, or a worker, lacks the class. */
export function prototypeOf(className: string): Methods | undefined {
  return (Reflect.get(globalThis, className) as { prototype: Methods } | undefined)?.prototype;
}

export function replaceMethod(
  owner: Methods | undefined,
  name: string,
  wrap: (native: Method) => Method,
): void {
  // Reading an accessor such as `canvas` from a prototype would throw.
  if (!owner || Object.getOwnPropertyDescriptor(owner, name)?.get) return;
  const native = owner[name];
  if (typeof native !== 'function') return;
  owner[name] = Object.defineProperties(wrap(native as Method), {
    name: { value: name },
    length: { value: native.length },
  });
}
