import { intercept, prototypeOf, watchNew } from '../real.ts';
import { describeValue } from './describe.ts';
import { noteEffect, prepareEffect } from './log.ts';

/** What polyfills of `setImmediate` post to their own window. */
const WAKE_UP_CALL = /^\d*$|^setImmediate\$|^process-tick$|^zero-timeout|^__\w+\$/;

let messagesPosted = 0;

/** Rises with each message that could start a task in this frame. */
export function messageCount(): number {
  return messagesPosted;
}

function isWakeUpCall(data: unknown): boolean {
  if (typeof data === 'object') return data === null;
  return data === undefined || (typeof data !== 'boolean' && WAKE_UP_CALL.test(String(data)));
}

/** Ports whose other end is in this frame too. Schedulers use those, and that is no effect. */
const partners = new WeakMap<object, object>();

function forgetSentPorts(options: unknown): void {
  const sent = Array.isArray(options) ? options : (options as { transfer?: unknown })?.transfer;
  for (const port of Array.isArray(sent) ? (sent as object[]) : []) {
    partners.delete(partners.get(port) ?? port);
  }
}

function logPosts<Self extends object>(
  owner: object | undefined,
  labelOf: (self: Self) => string,
): void {
  intercept<Self>(owner, 'postMessage', (call, self, [data, options]) => {
    messagesPosted++;
    if (partners.has(self) && isWakeUpCall(data)) return call();
    const log = prepareEffect('messages', labelOf(self), () => describeValue(data));
    call();
    forgetSentPorts(options);
    return log();
  });
}

/**
 * A window's messages are read as they arrive: a wrapper of another window's `postMessage` would
 * become their `source`. A window with no frames can only be calling its own, so there the origin
 * that it names is seen too, as is a message to a host page that is not there.
 */
function watchWindow(): void {
  const isAlone = (): boolean => window === window.top && window.length === 0;
  const watched = { postMessage: window.postMessage };
  intercept(watched, 'postMessage', (call, _window, [data, options]) => {
    messagesPosted++;
    if (isWakeUpCall(data)) return call();
    const origin = (options as WindowPostMessageOptions)?.targetOrigin ?? options;
    const isOwn = typeof origin !== 'string' || origin === '/' || origin === location.origin;
    const label = `to the window at ${isOwn ? 'its own origin' : origin}`;
    const log = prepareEffect('messages', label, () => describeValue(data));
    call();
    return log();
  });
  const plain = window.postMessage;
  Object.defineProperty(window, 'postMessage', {
    get: () => (isAlone() ? watched.postMessage : plain),
    set(value: unknown) {
      Object.defineProperty(window, 'postMessage', { value, writable: true });
    },
  });
  addEventListener('message', (event) => {
    messagesPosted++;
    const isOwn = event.source === window;
    if (!event.isTrusted || (isOwn && (isAlone() || isWakeUpCall(event.data)))) return;
    const label = window === window.top ? 'to the page' : 'to a frame';
    noteEffect('messages', label, () => describeValue(event.data));
  });
}

export function installMessageLog(): void {
  watchNew<MessageChannel>('MessageChannel', ({ port1, port2 }) => {
    partners.set(port1, port2).set(port2, port1);
  });
  logPosts(MessagePort.prototype, () => 'through a port');
  logPosts<BroadcastChannel>(BroadcastChannel.prototype, ({ name }) => `to the channel ${name}`);
  logPosts(prototypeOf('Worker'), () => 'to a worker');
  logPosts(prototypeOf('ServiceWorker'), () => 'to the service worker');
  if (typeof window === 'undefined') logPosts(globalThis, () => 'from a worker');
  else watchWindow();
}
