// What a scenario's `network`, `storage` and `socket` steps do inside the page.
import { Conversation } from '../../replay/conversation.ts';
import { CONDITIONS_KEY, type Conditions } from './api.ts';
import { RealPromise, intercept, soon } from './real.ts';

const MESSAGE_GAP_MS = 100;

function conditions(): Conditions {
  return (Reflect.get(globalThis, Symbol.for(CONDITIONS_KEY)) as Conditions | undefined) ?? {};
}

/** A request waits before it is sent, because the clock stands still while one is under way. */
function installLag(): void {
  intercept(window, 'fetch', (call) => {
    const { lagMs } = conditions();
    return lagMs ? new RealPromise((resolve) => setTimeout(() => resolve(call()), lagMs)) : call();
  });
  const synchronous = new WeakSet<XMLHttpRequest>();
  intercept<XMLHttpRequest>(XMLHttpRequest.prototype, 'open', (call, request, args) => {
    if (args.length > 2 && !args[2]) synchronous.add(request);
    return call();
  });
  intercept<XMLHttpRequest>(XMLHttpRequest.prototype, 'send', (call, request) => {
    const { lagMs } = conditions();
    if (!lagMs || synchronous.has(request)) call();
    else setTimeout(() => request.readyState === XMLHttpRequest.OPENED && call(), lagMs);
  });
}

function installFullStorage(): void {
  intercept(Storage.prototype, 'setItem', (call) => {
    if (!conditions().isStorageFull) return call();
    throw new DOMException('The quota has been exceeded.', 'QuotaExceededError');
  });
  for (const name of ['put', 'add']) {
    intercept<IDBObjectStore>(IDBObjectStore.prototype, name, (call, { transaction }) => {
      const request = call();
      if (conditions().isStorageFull) soon(() => abort(transaction));
      return request;
    });
  }
}

function abort(transaction: IDBTransaction): void {
  try {
    transaction.abort();
  } catch {
    // It has ended already.
  }
}

export function installConditions(): void {
  installLag();
  installFullStorage();
}

export function madeUpConversation(): Conversation | undefined {
  const frames = conditions().messages?.map((data, index) => ({
    at: (index + 1) * MESSAGE_GAP_MS,
    data,
  }));
  return frames && new Conversation({ frames });
}
