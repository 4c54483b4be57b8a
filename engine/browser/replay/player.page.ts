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

function playInPage(): void {
  const state = readPageState() as PageState;
  fillStorage(state);
  playStreams(state);
}

Reflect.set(globalThis, Symbol.for('recording.player'), { Replay, pageStateScript, playInPage });
