// Turns exchanges into what replay needs of them.
import { BINARY_FIELDS, fieldsOfFrame } from '../../../../browser/replay/conversation.ts';
import { withoutUrlCredentials } from '../../../../browser/replay/credentials.ts';
import { type Fields, RANGE, fieldsOf, pairsOfRequest } from '../../../../browser/replay/fields.ts';
import { tokensIn } from '../../../../browser/replay/likeness.ts';
import type {
  RecordedAnswer,
  RecordedFrame,
  RecordedStream,
  Sent,
} from '../../../../protocol/recording.ts';
import { bodyNameOf } from '../../../../workspace/recording.ts';
import { readableCookies } from './cookies.ts';
import {
  type Exchange,
  type Message,
  isEventStream,
  isSocket,
  isText,
  wasFetched,
} from './exchange.ts';

/** These describe a connection, an origin or a policy that the page does not have. */
const NOT_REPLAYED =
  /^(access-control-(allow|max).*|content-(encoding|length|security-policy.*)|set-cookie|transfer-encoding|connection|keep-alive|upgrade|trailer|alt-svc|strict-transport-security|x-frame-options|report-to|reporting-endpoints|nel|proxy-.*|cross-origin-resource-policy)$/;

function replayedHeaders({ headers }: Exchange): Record<string, string> {
  const kept = Object.entries(headers).flatMap(([name, value]) => {
    // These would have the browser ask its user for a password.
    const isChallenge = name === 'www-authenticate' && !/^bearer/i.test(value ?? '');
    if (value === undefined || isChallenge || NOT_REPLAYED.test(name) || !/^[\w-]+$/.test(name))
      return [];
    return [[name, value.replace(/\r?\n/g, ', ').replace(/[^ -~]/g, '?')]];
  });
  return Object.fromEntries(kept) as Record<string, string>;
}

function eventsIn(text: string, time: number): Message[] {
  let id: string | undefined;
  return text
    .replace(/\r\n?/g, '\n')
    .split('\n\n')
    .slice(0, -1)
    .flatMap((block) => {
      const values = (name: string): string[] =>
        [...block.matchAll(new RegExp(`^${name}(?:$|: ?(.*))`, 'gm'))].map(
          ([, value = '']) => value,
        );
      id = values('id').at(-1) ?? id;
      const lines = values('data');
      return lines.length > 0
        ? { isFromApp: false, time, data: lines.join('\n'), event: values('event').at(-1), id }
        : [];
    });
}

function textOfEvents(events: readonly Message[]): Buffer {
  const blocks = events.map(({ event, id, data }) => {
    const lines = [event && `event: ${event}`, id && `id: ${id}`, data.replace(/^/gm, 'data: ')];
    return `${lines.filter(Boolean).join('\n')}\n\n`;
  });
  return Buffer.from(blocks.join(''));
}

/** Takes a visit's exchanges in order, and keeps those that it is told are answers. */
export class AnswerBook {
  readonly answers: RecordedAnswer[] = [];
  readonly streams: RecordedStream[] = [];
  readonly bodies = new Map<string, Buffer>();
  private readonly appHost: string;
  /** The random-looking words that a server has said so far. */
  private readonly given = new Set<string>();

  constructor(origin: string) {
    this.appHost = new URL(origin).hostname;
  }

  /** For one of the app's own files, which may name things too. */
  hear(text: Buffer | string | undefined): void {
    for (const token of tokensIn(text?.toString() ?? '')) this.given.add(token);
  }

  /** Returns false where the recording lacks too much of it. */
  add(exchange: Exchange): boolean {
    if (isSocket(exchange)) return this.addStream('websocket', exchange, exchange.messages);
    if (!isEventStream(exchange)) return this.addAnswer(exchange);
    const events = exchange.messages?.length
      ? exchange.messages
      : eventsIn(exchange.body?.toString() ?? '', exchange.startedAt ?? 0);
    if (events.length === 0) return false;
    // Where the recording does not say who read it, it is kept for either reader.
    if (exchange.method === 'GET' && !wasFetched(exchange))
      this.addStream('events', exchange, events);
    const body = exchange.body?.length ? exchange.body : textOfEvents(events);
    return exchange.type === 'eventsource' || this.addAnswer({ ...exchange, body });
  }

  private sentOf(fields: Fields): Sent {
    const isGiven = (value: string): boolean => {
      const tokens = tokensIn(value);
      return tokens.length > 0 && tokens.every((token) => this.given.has(token));
    };
    const given = Object.keys(fields).filter((name) => isGiven(fields[name] ?? ''));
    return given.length > 0 ? { fields, given } : { fields };
  }

  private requestOf({
    method,
    url,
    requestBody,
    requestHeaders,
    status,
  }: Exchange): Sent & { url: string } {
    const fields = fieldsOf(pairsOfRequest({ method, url, body: requestBody }));
    if (status === 206) fields[RANGE] = requestHeaders.range ?? '';
    return { url: withoutUrlCredentials(url), ...this.sentOf(fields) };
  }

  private addAnswer(exchange: Exchange): boolean {
    const { method, status, body } = exchange;
    // An app reads little more than the status of a failure or a write.
    const needsBody = exchange.wasCut || (method === 'GET' && status < 400);
    if (!body && needsBody) return false;
    const cookies = readableCookies(exchange, this.appHost);
    const name = body?.length ? bodyNameOf(body) : undefined;
    if (name && body) this.bodies.set(name, body);
    this.answers.push({
      method,
      ...this.requestOf(exchange),
      status,
      headers: replayedHeaders(exchange),
      cookies: cookies.length > 0 ? cookies : undefined,
      body: name,
    });
    if (isText(exchange)) this.hear(body);
    this.hear(exchange.headers.location);
    return true;
  }

  private addStream(
    kind: RecordedStream['kind'],
    exchange: Exchange,
    messages?: readonly Message[],
  ): boolean {
    if (!messages) return false;
    const request = this.requestOf(exchange);
    // How long the connection took is no part of the conversation.
    const opened = messages[0]?.time ?? 0;
    const frames = messages.map(({ isFromApp, time, data, binary, event, id }): RecordedFrame => {
      const at = Math.max(0, Math.round(time - opened));
      if (isFromApp) return { at, sent: this.sentOf(binary ? BINARY_FIELDS : fieldsOfFrame(data)) };
      return { at, data, binary, event, id };
    });
    this.streams.push({
      kind,
      ...request,
      protocol: exchange.headers['sec-websocket-protocol'],
      frames,
    });
    return true;
  }
}
