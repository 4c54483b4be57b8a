// The browser's own timing, taken before the virtual clock replaces it.

export const realNow = performance.now.bind(performance);
export const realSetTimeout: (run: () => void, delay: number) => unknown = setTimeout.bind(window);
export const realRequestFrame = requestAnimationFrame.bind(window);

const channel = new MessageChannel();
const waiting: (() => void)[] = [];
channel.port1.onmessage = () => waiting.shift()?.();
const wake = channel.port2.postMessage.bind(channel.port2);

// Some apps replace `Promise` with one that waits on timers, which are stopped.
export const RealPromise = Promise;

export function nextTask(): Promise<void> {
  return new RealPromise((resolve) => {
    waiting.push(resolve);
    wake(null);
  });
}

/** A frame that is out of sight may never be drawn, so the wait for it is bounded. */
const UNSEEN_FRAME_MS = window === window.top ? 30_000 : 500;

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
