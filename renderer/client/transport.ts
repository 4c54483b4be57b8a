import type { DesktopBridge } from '../../engine/protocol/desktop.ts';
import type { EngineMessage, Transport } from '../../engine/protocol/rpc.ts';

/** Undefined under `--web`. */
export const desktop = (window as { drydock?: DesktopBridge }).drydock;

const DISCONNECTED = {
  code: 'disconnected',
  message: 'The cockpit has lost its server. Run `drydock open --web` and use the new address.',
};

/** Messages go out as POSTs, in order, and answers come back on one event stream. */
function createWebTransport(): Transport {
  const unanswered = new Set<string>();
  let deliver: (message: EngineMessage) => void = () => undefined;
  let session: Promise<string> | undefined;
  let outbox: Promise<unknown> = Promise.resolve();

  function receive(message: EngineMessage): void {
    if (message.type !== 'progress') unanswered.delete(message.id);
    deliver(message);
  }

  const fail = (id: string): void => receive({ type: 'error', id, error: DISCONNECTED });

  function connect(): Promise<string> {
    return new Promise((resolve, reject) => {
      const id = crypto.randomUUID();
      const events = new EventSource(`events?session=${id}`);
      events.addEventListener('open', () => resolve(id));
      events.addEventListener('message', ({ data }) => receive(JSON.parse(data) as EngineMessage));
      events.addEventListener('error', () => {
        events.close();
        session = undefined;
        reject(new Error(DISCONNECTED.message));
        unanswered.forEach(fail);
      });
    });
  }

  return {
    listen: (listener) => (deliver = listener),
    send(message) {
      if (message.type === 'call') unanswered.add(message.id);
      outbox = outbox
        .then(async () => {
          const url = `send?session=${await (session ??= connect())}`;
          const response = await fetch(url, {
            method: 'POST',
            body: JSON.stringify(message),
            // Under the page's own policy a browser may hide the origin, which the server checks.
            referrerPolicy: 'same-origin',
          });
          if (!response.ok) fail(message.id);
        })
        .catch(() => fail(message.id));
    },
  };
}

export const transport: Transport = desktop ?? createWebTransport();
