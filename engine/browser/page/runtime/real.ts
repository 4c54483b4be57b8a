// The browser's own timing, taken before the virtual clock replaces it.

export const realNow = performance.now.bind(performance);
export const realSetTimeout = timerFunction('setTimeout');
export const realClearTimeout = timerFunction('clearTimeout');
export const realRequestFrame = requestAnimationFrame.bind(globalThis);

/** A worker gets these only as its script starts, on a prototype that the virtual ones hide. */
function timerFunction(name: string): (...args: unknown[]) => unknown {
  const own = Reflect.get(globalThis, name) as Method | undefined;
  const inherited = (): Method => Reflect.get(Object.getPrototypeOf(globalThis) as object, name);
  return (...args) => Reflect.apply(own ?? inherited(), globalThis, args);
}

const channel = new MessageChannel();
const waiting: (() => void)[] = [];
channel.port1.onmessage = () => waiting.shift()?.();
const wake = channel.port2.postMessage.bind(channel.port2);

// Some apps replace `Promise` with one that waits on timers, which are stopped.
export const RealPromise = Promise;

/** Runs `work` when the code that is running now has returned. */
export function soon(work: () => void): void {
  void RealPromise.resolve().then(work);
}

export function nextTask(): Promise<void> {
  return new RealPromise((resolve) => {
    waiting.push(resolve);
    wake(null);
  });
}

/** A frame that is out of sight may never be drawn, so the wait for it is bounded. */
const UNSEEN_FRAME_MS = typeof window !== 'undefined' && window === window.top ? 30_000 : 500;

export function nextRealFrame(): Promise<void> {
  return new RealPromise((resolve) => {
    realRequestFrame(() => resolve());
    realSetTimeout(resolve, UNSEEN_FRAME_MS);
  });
}

type Method = (this: never, ...args: never[]) => unknown;

/** Puts `around` in front of a built-in method, which keeps its name and length. */
export function intercept<Self>(
  owner: object | undefined,
  name: string,
  around: (call: () => unknown, self: Self, args: unknown[]) => unknown,
): void {
  const methods = owner as Record<string, Method | undefined> | undefined;
  const original = methods?.[name];
  if (!methods || typeof original !== 'function') return;
  methods[name] = new Proxy(original, {
    apply: (target, self: Self, args) =>
      around(() => Reflect.apply(target, self, args), self, args),
  });
}

/** Tells `listen` of each value that a built-in property has been given. */
export function interceptSetter<Self>(
  owner: object,
  name: string,
  listen: (self: Self, value: unknown) => void,
): void {
  const property = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, {
    ...property,
    set(this: Self, value: unknown) {
      property?.set?.call(this, value);
      listen(this, value);
    },
  });
}

/** Undefined where the browser, or a worker, lacks the class. */
export function prototypeOf(name: string): object | undefined {
  return (Reflect.get(globalThis, name) as { prototype: object } | undefined)?.prototype;
}

/** Tells `listen` of each new instance of a built-in class. */
export function watchNew<Instance>(
  name: string,
  listen: (made: Instance, args: unknown[]) => unknown,
): void {
  const Real = Reflect.get(globalThis, name) as (new (...args: unknown[]) => object) | undefined;
  if (!Real) return;
  const Watched = new Proxy(Real, {
    construct(target, args, newTarget) {
      const made = Reflect.construct(target, args, newTarget) as object;
      listen(made as Instance, args);
      return made;
    },
  });
  Real.prototype.constructor = Watched;
  Reflect.set(globalThis, name, Watched);
}
