// Long enough for an async render function to finish, and free of any timer, so that the
// frames fall alike on a virtual clock and on a real one.
const BURST_MICROTASKS = 16;

/**
 * Tells one frame from the next. A frame is the animation callbacks that share a timestamp or,
 * outside those, one run of script.
 */
export const frameClock = { tick: 0, running: false };

// Bound now, since frameworks replace `then` with one that sets off their own work.
// `queueMicrotask` would not do: a worker lacks it until its own script starts.
const queueMicrotask = Promise.prototype.then.bind(Promise.resolve());

let lastTimestamp: number | undefined;
let openBurst = 0;

export function beginBurst(): void {
  const burst = ++frameClock.tick;
  frameClock.running = true;
  lastTimestamp = undefined;
  openBurst = burst;
  let hops = BURST_MICROTASKS;
  const hop = (): void => {
    if (openBurst !== burst) return;
    if (hops-- > 0) queueMicrotask(hop);
    else frameClock.running = false;
  };
  queueMicrotask(hop);
}

export function watchAnimationFrames(): void {
  const request = globalThis.requestAnimationFrame as typeof requestAnimationFrame | undefined;
  if (!request) return;
  globalThis.requestAnimationFrame = function requestAnimationFrame(callback): number {
    if (typeof callback !== 'function') return request(callback);
    return request((timestamp) => {
      if (timestamp !== lastTimestamp) frameClock.tick++;
      lastTimestamp = timestamp;
      openBurst = 0;
      frameClock.running = true;
      try {
        callback(timestamp);
      } finally {
        frameClock.running = false;
      }
    });
  };
}
