// Records what a live browser context asks for, as it happens.
import type { BrowserContext, Page, Request } from 'playwright-core';
import { withDeadline } from '../../../../support/concurrency.ts';
import type { Exchange, Message, Stored } from './exchange.ts';

const BODY_TIMEOUT_MS = 20_000;
const REPORT_STORAGE = 'drydockReportStorage';
const STORAGE_SCRIPT = `if (window === top && /^http/.test(location.href)) {
  ${REPORT_STORAGE}(location.href, { localStorage: { ...localStorage }, sessionStorage: { ...sessionStorage } });
}`;

function isInFrame(request: Request): boolean {
  try {
    return request.frame().parentFrame() !== null;
  } catch {
    // A new window's first request comes before its frame.
    return false;
  }
}

async function exchangeOf(request: Request): Promise<Exchange | undefined> {
  const startedAt = Date.now();
  const isFrame = isInFrame(request);
  const response = await request.response();
  if (!response) return undefined;
  const type = request.resourceType();
  // Asked for together and at once, since a body is gone when its page moves on.
  const [requestHeaders, headers, body] = await Promise.all([
    request.allHeaders().catch(() => request.headers()),
    response.allHeaders().catch(() => response.headers()),
    type === 'eventsource' ? undefined : response.body().catch(() => undefined),
  ]);
  const status = response.status();
  const isRedirect = status >= 300 && status < 400 && status !== 304;
  return {
    method: request.method(),
    url: request.url(),
    requestHeaders,
    requestBody: request.postDataBuffer() ?? undefined,
    status: status === 304 && body ? 200 : status,
    headers,
    body: isRedirect ? Buffer.alloc(0) : body,
    type,
    isFrame,
    startedAt,
  };
}

export class TrafficWatcher {
  private readonly context: BrowserContext;
  /** In the order that they began. */
  private readonly started: Promise<Exchange | undefined>[] = [];
  /** By URL, for each connection or each load in turn. */
  private readonly events = new Map<string, Message[][]>();
  private readonly stored = new Map<string, Stored[]>();
  private readonly watched = new Map<Page, Promise<void>>();

  constructor(context: BrowserContext) {
    this.context = context;
  }

  async start(): Promise<void> {
    this.context.on('request', (request) => {
      if (/^https?:/.test(request.url()))
        this.started.push(exchangeOf(request).catch(() => undefined));
    });
    this.context.on('page', (page) => void this.watch(page));
    await this.context.exposeFunction(REPORT_STORAGE, (url: string, stored: Stored) => {
      const place = url.replace(/#.*/s, '');
      this.stored.set(place, [...(this.stored.get(place) ?? []), stored]);
    });
    await this.context.addInitScript(STORAGE_SCRIPT);
  }

  /** Resolves when the page's sockets and event streams are being followed. */
  watch(page: Page): Promise<void> {
    // It fails when the page closes first, which is of no interest.
    if (!this.watched.has(page))
      this.watched.set(
        page,
        this.followStreams(page).catch(() => undefined),
      );
    return this.watched.get(page) as Promise<void>;
  }

  private async followStreams(page: Page): Promise<void> {
    const devtools = await this.context.newCDPSession(page);
    const open = new Map<string, { messages: Message[]; headers: Record<string, string> }>();
    devtools.on('Network.webSocketCreated', ({ requestId, url }) => {
      const socket = { messages: [], headers: {} };
      open.set(requestId, socket);
      this.started.push(
        Promise.resolve({ method: 'GET', url, requestHeaders: {}, status: 101, ...socket }),
      );
    });
    devtools.on('Network.webSocketHandshakeResponseReceived', ({ requestId, response }) => {
      const headers = open.get(requestId)?.headers ?? {};
      for (const [name, value] of Object.entries(response.headers))
        headers[name.toLowerCase()] = value;
    });
    for (const name of ['Network.webSocketFrameSent', 'Network.webSocketFrameReceived'] as const) {
      devtools.on(name, ({ requestId, timestamp, response: { opcode, payloadData: data } }) => {
        const message = { isFromApp: name.endsWith('Sent'), time: timestamp * 1000, data };
        open.get(requestId)?.messages.push({ ...message, binary: opcode === 2 || undefined });
      });
    }
    devtools.on('Network.responseReceived', ({ requestId, type, response: { url } }) => {
      if (type !== 'EventSource') return;
      const messages: Message[] = [];
      open.set(requestId, { messages, headers: {} });
      this.events.set(url, [...(this.events.get(url) ?? []), messages]);
    });
    devtools.on(
      'Network.eventSourceMessageReceived',
      ({ requestId, timestamp, data, eventName, eventId }) => {
        const message = { isFromApp: false, time: timestamp * 1000, data };
        open.get(requestId)?.messages.push({ ...message, event: eventName, id: eventId });
      },
    );
    await devtools.send('Network.enable');
    // A cached response has no body to record.
    await devtools.send('Network.setCacheDisabled', { cacheDisabled: true });
  }

  /** All that was seen. A request that has no end by now is given up. */
  async finish(): Promise<Exchange[]> {
    const ended = this.started.map((exchange) =>
      withDeadline(exchange, BODY_TIMEOUT_MS, () => new Error('no end')).catch(() => undefined),
    );
    return (await Promise.all(ended)).flatMap((exchange) => {
      if (!exchange) return [];
      const { type, url, status, isFrame } = exchange;
      if (type === 'eventsource') return { ...exchange, messages: this.events.get(url)?.shift() };
      const hasRun = type === 'document' && status === 200 && !isFrame;
      return hasRun ? { ...exchange, stored: this.stored.get(url)?.shift() } : exchange;
    });
  }
}
