// The server's side of a recorded WebSocket or event stream. This runs in pages.
import type { RecordedFrame, RecordedStream, Sent } from '../../protocol/recording.ts';
import { type Fields, fieldsOf, pairsOfRequest, pairsOfText } from './fields.ts';
import { nearest, withEchoes } from './likeness.ts';

/** A frame from the app, and what the server sent between it and the next. */
interface Exchange {
  readonly at: number;
  readonly sent: Sent;
  readonly replies: RecordedFrame[];
  isUsed: boolean;
}

/** Binary frames cannot be taken apart, so they are answered in order. */
export const BINARY_FIELDS: Fields = { binary: '' };

export function fieldsOfFrame(text: string): Fields {
  return fieldsOf(pairsOfText(text));
}

export class Conversation {
  readonly protocol: string;
  private readonly greeting: RecordedFrame[] = [];
  private readonly exchanges: Exchange[] = [];
  private readonly heard = new Map<Sent, Fields>();

  constructor({ frames, protocol = '' }: Pick<RecordedStream, 'frames' | 'protocol'>) {
    this.protocol = protocol;
    for (const frame of frames) {
      const { at, sent } = frame;
      if (sent) this.exchanges.push({ at, sent, replies: [], isUsed: false });
      else (this.exchanges.at(-1)?.replies ?? this.greeting).push(frame);
    }
  }

  /** Sends what the server said before the app said anything. */
  open(deliver: (frame: RecordedFrame) => void): void {
    this.schedule(this.greeting, 0, deliver);
  }

  /** Sends the replies to a frame. Returns false where the app never sent such a frame. */
  hear(fields: Fields, deliver: (frame: RecordedFrame) => void): boolean {
    const matches = nearest(this.exchanges, ({ sent }) => sent, fields);
    const exchange = matches.find(({ isUsed }) => !isUsed) ?? matches.at(-1);
    if (!exchange) return false;
    this.heard.set(exchange.sent, fields);
    // A heartbeat goes on getting its answer, and the news that followed it comes only once.
    this.schedule(exchange.replies.slice(0, exchange.isUsed ? 1 : undefined), exchange.at, deliver);
    exchange.isUsed = true;
    return true;
  }

  private schedule(
    frames: readonly RecordedFrame[],
    since: number,
    deliver: (frame: RecordedFrame) => void,
  ): void {
    for (const frame of frames) setTimeout(() => deliver(this.fitted(frame)), frame.at - since);
  }

  private fitted(frame: RecordedFrame): RecordedFrame {
    if (frame.binary) return frame;
    let { data = '' } = frame;
    for (const [recorded, asked] of this.heard) data = withEchoes(data, recorded, asked);
    return { ...frame, data };
  }
}

/** Hands out a page's recorded streams: each connection to an address gets the next one. */
export class Switchboard {
  private readonly streams: readonly RecordedStream[];
  private readonly appHost: string;
  private readonly used = new Set<RecordedStream>();

  constructor(streams: readonly RecordedStream[], origin: string) {
    this.streams = streams;
    this.appHost = new URL(origin).host;
  }

  connect(kind: RecordedStream['kind'], url: string): Conversation | undefined {
    const asked = new URL(url);
    const host = asked.host === location.host ? this.appHost : asked.host;
    const isThere = (recorded: URL): boolean =>
      recorded.host === host ||
      // The app took its own host's name, and a port of its choosing.
      (asked.hostname === location.hostname &&
        recorded.host === `${this.appHost.replace(/:\d+$/, '')}:${asked.port}`);
    const matches = nearest(
      this.streams.filter((stream) => stream.kind === kind && isThere(new URL(stream.url))),
      (stream) => stream,
      fieldsOf(pairsOfRequest({ method: 'GET', url })),
    );
    const stream = matches.find((match) => !this.used.has(match)) ?? matches.at(-1);
    if (!stream) return undefined;
    this.used.add(stream);
    return new Conversation(stream);
  }
}
