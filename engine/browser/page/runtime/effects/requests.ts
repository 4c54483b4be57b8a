// What a request says to the browser, and the network never sees.
import { intercept } from '../real.ts';
import { noteEffect, noteGap } from './log.ts';

/** Cookies go to the page's own origin unless omitted, and to another only if included. */
function noteCredentials(address: unknown, credentials: unknown): void {
  if (credentials !== 'omit' && credentials !== 'include') return;
  const base = typeof document === 'undefined' ? location.href : document.baseURI;
  const { origin, pathname } = new URL(String(address), base);
  if ((origin === location.origin) !== (credentials === 'omit')) return;
  const label = `${credentials === 'omit' ? 'without' : 'with'} cookies to ${origin}${pathname}`;
  noteEffect('requests', label);
}

export function installRequestLog(): void {
  intercept(globalThis, 'fetch', (call, _scope, [input, options]) => {
    const request = input instanceof Request ? input : undefined;
    const { credentials = request?.credentials, body } = (options ?? {}) as RequestInit;
    if (body instanceof ReadableStream) noteGap('A request has a stream as its body.');
    try {
      noteCredentials(request?.url ?? input, credentials);
    } catch {
      // The app hears of a bad address from `fetch` itself.
    }
    return call();
  });
  const addresses = new WeakMap<object, unknown>();
  intercept<XMLHttpRequest>(XMLHttpRequest.prototype, 'open', (call, request, [, address]) => {
    addresses.set(request, address);
    return call();
  });
  intercept<XMLHttpRequest>(XMLHttpRequest.prototype, 'send', (call, request) => {
    call();
    if (request.withCredentials) noteCredentials(addresses.get(request), 'include');
  });
}
