const STATES = { CONNECTING: 0, OPEN: 1, CLOSING: 2, CLOSED: 3 } as const;
const REFUSED_AFTER_MS = 10;
const ABNORMAL_CLOSURE = 1006;

const attempts = new Set<string>();

type Listener = ((event: Event) => void) | null;

/**
 * A socket that is refused, as every real one would be here. Chromium delays each refusal by a
 * random real time, which would shift whatever the app does next.
 */
class RefusedSocket extends EventTarget {
  readonly url: string;
  readonly protocol = '';
  readonly extensions = '';
  readonly bufferedAmount = 0;
  binaryType = 'blob';
  readyState: number = STATES.CONNECTING;
  onopen: Listener = null;
  onmessage: Listener = null;
  onerror: Listener = null;
  onclose: Listener = null;

  constructor(address: string | URL, protocols: string | string[] = []) {
    super();
    this.url = new URL(address, document.baseURI).href.replace(/^http/, 'ws');
    attempts.add(`WebSocket ${this.url} ${String(protocols)}`.trim());
    this.addEventListener('error', (event) => this.onerror?.(event));
    this.addEventListener('close', (event) => this.onclose?.(event));
    setTimeout(() => {
      this.readyState = STATES.CLOSED;
      this.dispatchEvent(new Event('error'));
      this.dispatchEvent(new CloseEvent('close', { code: ABNORMAL_CLOSURE }));
    }, REFUSED_AFTER_MS);
  }

  send(): void {
    if (this.readyState !== STATES.CONNECTING) return;
    throw new DOMException('The socket is still connecting.', 'InvalidStateError');
  }

  close(): void {
    if (this.readyState === STATES.CONNECTING) this.readyState = STATES.CLOSING;
  }
}

export function installSockets(): void {
  Object.assign(RefusedSocket.prototype, STATES);
  Object.defineProperty(RefusedSocket, 'name', { value: 'WebSocket' });
  Object.assign(window, { WebSocket: Object.assign(RefusedSocket, STATES) });
}

export function socketAttempts(): string[] {
  return [...attempts].sort();
}
