// Saved beside each recording as player.js, so that the restored project can play it on its own.
// The dev server imports it for its answers, and puts it in the page for sockets and storage.
import { Switchboard } from './conversation.ts';
import { Replay } from './order.ts';
import { type PageState, fillStorage, pageStateScript, readPageState } from './page-state.ts';
import { PlayedEventSource, PlayedSocket, replaceStream } from './streams.ts';

function playStreams(state: PageState): void {
  const switchboard = new Switchboard(state.streams, state.origin);
  replaceStream('WebSocket', (url) => {
    const conversation = switchboard.connect('websocket', url);
    return conversation && new PlayedSocket(url, conversation);
  });
  replaceStream<EventSourceInit>('EventSource', (url, init) => {
    const conversation = switchboard.connect('events', url);
    return conversation && new PlayedEventSource(url, conversation, init);
  });
}

/** Sends what the app asks of the recorded `hosts` to the dev server, below `prefix`. */
function reroute(hosts: readonly string[], prefix: string): void {
  const local = (address: string | URL): string => {
    const url = new URL(address, document.baseURI);
    const isRecorded = hosts.includes(url.host) && url.host !== location.host;
    return isRecorded ? `${prefix}${url.host}${url.pathname}${url.search}` : url.href;
  };
  const realFetch = fetch;
  window.fetch = async (input, init) => {
    const request = new Request(input, init);
    const url = local(request.url);
    if (url === request.url) return realFetch(request);
    const { method, headers, signal } = request;
    const body = request.body && (await request.arrayBuffer());
    return realFetch(url, { method, headers, signal, body });
  };
  XMLHttpRequest.prototype.open = new Proxy(XMLHttpRequest.prototype.open, {
    apply: (open, self, [method, url, ...rest]) =>
      Reflect.apply(open, self, [method, local(url as string), ...rest]),
  });
}

function playInPage(hosts: readonly string[], prefix: string): void {
  const state = readPageState() as PageState;
  fillStorage(state);
  playStreams(state);
  reroute(hosts, prefix);
}

Reflect.set(globalThis, Symbol.for('recording.player'), { Replay, pageStateScript, playInPage });
