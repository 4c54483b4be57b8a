// A WebSocket and an EventSource that play a recording by the page's own timers.
import type { RecordedFrame } from '../../protocol/recording.ts';
import { BINARY_FIELDS, type Conversation, fieldsOfFrame } from './conversation.ts';

const SOCKET_STATES = { CONNECTING: 0, OPEN: 1, CLOSING: 2, CLOSED: 3 } as const;
const SOURCE_STATES = { CONNECTING: 0, OPEN: 1, CLOSED: 2 } as const;
const HANDSHAKE_MS = 10;
const NO_STATUS = 1005;
const ABNORMAL_CLOSURE = 1006;

type Listener = ((event: Event) => void) | null;
type SendListener = (data: unknown, wasAnswered: boolean) => void;

class PlayedStream extends EventTarget {
  readonly url: string;
  readyState: number = SOCKET_STATES.CONNECTING;
  onopen: Listener = null;
  onmessage: Listener = null;
  onerror: Listener = null;
  onclose: Listener = null;

  constructor(url: string) {
    super();
    this.url = url;
    for (const type of ['open', 'message', 'error', 'close'] as const) {
      this.addEventListener(type, (event) => this[`on${type}`]?.(event));
    }
  }
}

/** Without a conversation it is refused, as a socket with no server is. */
export class PlayedSocket extends PlayedStream {
  readonly extensions = '';
  readonly bufferedAmount = 0;
  protocol = '';
  binaryType = 'blob';
  readonly #conversation?: Conversation;
  readonly #onSend?: SendListener;

  constructor(url: string, conversation?: Conversation, onSend?: SendListener) {
    super(url);
    this.#conversation = conversation;
    this.#onSend = onSend;
    setTimeout(() => {
      if (conversation && this.readyState === SOCKET_STATES.CONNECTING) {
        this.readyState = SOCKET_STATES.OPEN;
        this.protocol = conversation.protocol;
        conversation.open(this.#deliver);
        this.dispatchEvent(new Event('open'));
      } else {
        this.readyState = SOCKET_STATES.CLOSED;
        this.dispatchEvent(new Event('error'));
        this.dispatchEvent(new CloseEvent('close', { code: ABNORMAL_CLOSURE }));
      }
    }, HANDSHAKE_MS);
  }

  readonly #deliver = ({ data: text = '', binary }: RecordedFrame): void => {
    if (this.readyState !== SOCKET_STATES.OPEN) return;
    const bytes = binary && Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const data = bytes ? (this.binaryType === 'blob' ? new Blob([bytes]) : bytes.buffer) : text;
    this.dispatchEvent(new MessageEvent('message', { data, origin: new URL(this.url).origin }));
  };

  send(data: unknown): void {
    if (this.readyState === SOCKET_STATES.CONNECTING) {
      throw new DOMException('The socket is still connecting.', 'InvalidStateError');
    }
    if (this.readyState !== SOCKET_STATES.OPEN) return;
    const isBinary =
      data instanceof Blob || data instanceof ArrayBuffer || ArrayBuffer.isView(data);
    const fields = isBinary ? BINARY_FIELDS : fieldsOfFrame(String(data));
    const wasAnswered = this.#conversation?.hear(fields, this.#deliver) ?? false;
    this.#onSend?.(data, wasAnswered);
  }

  close(code = NO_STATUS, reason = ''): void {
    const wasOpen = this.readyState === SOCKET_STATES.OPEN;
    if (this.readyState !== SOCKET_STATES.CLOSED) this.readyState = SOCKET_STATES.CLOSING;
    if (!wasOpen) return;
    setTimeout(() => {
      this.readyState = SOCKET_STATES.CLOSED;
      this.dispatchEvent(new CloseEvent('close', { code, reason, wasClean: true }));
    }, HANDSHAKE_MS);
  }
}

/** It stays open after its last event. A real one would reconnect, by the real clock. */
export class PlayedEventSource extends PlayedStream {
  readonly withCredentials: boolean;

  constructor(url: string, conversation: Conversation, init?: EventSourceInit) {
    super(url);
    this.withCredentials = init?.withCredentials ?? false;
    const { origin } = new URL(url);
    setTimeout(() => {
      if (this.readyState !== SOURCE_STATES.CONNECTING) return;
      this.readyState = SOURCE_STATES.OPEN;
      conversation.open(({ data, event, id: lastEventId }) => {
        if (this.readyState !== SOURCE_STATES.OPEN) return;
        this.dispatchEvent(new MessageEvent(event || 'message', { data, lastEventId, origin }));
      });
      this.dispatchEvent(new Event('open'));
    }, HANDSHAKE_MS);
  }

  close(): void {
    this.readyState = SOURCE_STATES.CLOSED;
  }
}

Object.assign(PlayedSocket.prototype, SOCKET_STATES);
Object.assign(PlayedEventSource.prototype, SOURCE_STATES);

/** Has `new window[name](…)` give what `play` returns, or else the browser's own. */
export function replaceStream<Option>(
  name: 'WebSocket' | 'EventSource',
  play: (url: string, option?: Option) => PlayedStream | undefined,
): void {
  const Real = globalThis[name];
  const Played = name === 'WebSocket' ? PlayedSocket : PlayedEventSource;
  const StandIn = function (address: string | URL, option?: Option): object {
    const { href } = new URL(address, globalThis.document?.baseURI ?? location.href);
    const played = play(name === 'WebSocket' ? href.replace(/^http/, 'ws') : href, option);
    if (!played) return Reflect.construct(Real, [address, option]) as object;
    // An app may extend the class.
    return Object.setPrototypeOf(played, (new.target as typeof StandIn).prototype) as object;
  };
  StandIn.prototype = Played.prototype;
  Object.defineProperty(StandIn, 'name', { value: name });
  const states = name === 'WebSocket' ? SOCKET_STATES : SOURCE_STATES;
  Object.assign(globalThis, { [name]: Object.assign(StandIn, states) });
}
