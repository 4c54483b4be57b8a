import { nextRealFrame, nextTask, realRequestFrame } from './real.ts';
import { currentTime, moveTimeTo } from './time.ts';

interface Timer {
  due: number;
  readonly run: () => void;
  readonly interval?: number;
  /** How many timers led to this one, for the browser's rule that deep chains wait 4 ms. */
  readonly depth: number;
}

const NESTED_DELAY_MS = 4;
const IDLE_READS = 200;

const timers = new Map<number, Timer>();
const frameCallbacks = new Map<number, FrameRequestCallback>();
let lastId = 0;
let depth = 0;

function schedule(handler: TimerHandler, delay: unknown, args: unknown[], repeats = false): number {
  const wait = Math.max(Number(delay) | 0, depth > 4 ? NESTED_DELAY_MS : 0);
  const run = (): void => {
    if (typeof handler === 'function') handler.apply(globalThis, args);
    // oxlint-disable-next-line no-eval -- this is what a timer does with a string
    else globalThis.eval(String(handler));
  };
  const interval = repeats ? Math.max(wait, NESTED_DELAY_MS) : undefined;
  timers.set(++lastId, { due: currentTime() + wait, run, interval, depth: depth + 1 });
  return lastId;
}

function idleDeadline(): IdleDeadline {
  let reads = 0;
  return { didTimeout: false, timeRemaining: () => (++reads > IDLE_READS ? 0 : 50) };
}

export function installTimers(): void {
  const cancel = (id: unknown): void => void timers.delete(Number(id));
  AbortSignal.timeout = (delay) => {
    const controller = new AbortController();
    schedule(
      () => controller.abort(new DOMException('signal timed out', 'TimeoutError')),
      delay,
      [],
    );
    return controller.signal;
  };
  Object.assign(globalThis, {
    setTimeout: (handler: TimerHandler, delay?: number, ...args: unknown[]) =>
      schedule(handler, delay, args),
    setInterval: (handler: TimerHandler, delay?: number, ...args: unknown[]) =>
      schedule(handler, delay, args, true),
    clearTimeout: cancel,
    clearInterval: cancel,
    requestAnimationFrame: requestFrame,
    cancelAnimationFrame: cancelFrame,
  });
  if (typeof window === 'undefined') return;
  Object.assign(window, {
    requestIdleCallback: (callback: IdleRequestCallback) =>
      schedule(callback, 16, [idleDeadline()]),
    cancelIdleCallback: cancel,
    webkitRequestAnimationFrame: requestFrame,
    webkitCancelAnimationFrame: cancelFrame,
  });
}

function requestFrame(callback: FrameRequestCallback): number {
  frameCallbacks.set(++lastId, callback);
  return lastId;
}

function cancelFrame(id: number): void {
  frameCallbacks.delete(id);
}

function earliestTimer(until: number): [number, Timer] | undefined {
  let earliest: [number, Timer] | undefined;
  for (const entry of timers) {
    if (entry[1].due <= until && (!earliest || entry[1].due < earliest[1].due)) earliest = entry;
  }
  return earliest;
}

/** Runs the timers that fall due, each in a task of its own. Returns whether there were any. */
export async function runTimersUntil(until: number): Promise<boolean> {
  let ran = false;
  for (let next = earliestTimer(until); next; next = earliestTimer(until)) {
    const [id, timer] = next;
    moveTimeTo(timer.due);
    if (timer.interval) timer.due += timer.interval;
    else timers.delete(id);
    depth = timer.depth;
    try {
      timer.run();
    } catch (error) {
      reportError(error);
    }
    await nextTask();
    ran = true;
  }
  depth = 0;
  moveTimeTo(until);
  return ran;
}

export function wantsFrame(): boolean {
  return frameCallbacks.size > 0;
}

/** Runs the waiting callbacks inside one real frame, so that what they draw is shown together. */
export async function runFrame(): Promise<void> {
  const time = currentTime();
  for (const [id, callback] of frameCallbacks) {
    realRequestFrame(() => frameCallbacks.delete(id) && callback(time));
  }
  await nextRealFrame();
}
