import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import type { Route } from 'playwright-core';
import type { Site } from '../../workspace/site.ts';
import { RecordedBackEnd } from '../replay/back-end.ts';
import { type SiteResponse, respond } from './respond.ts';

type Headers = Readonly<Record<string, string | undefined>>;

interface PageRequest {
  readonly method: string;
  readonly url: string;
  readonly body?: Buffer;
  readonly headers: Headers;
  readonly isNavigation: boolean;
  /** Chromium's word for what asked: `script`, `fetch`, `image` and so on. */
  readonly type: string;
}

export interface RequestRecord extends Pick<PageRequest, 'method' | 'url' | 'body' | 'type'> {
  /** Those that the app set, which a server would go by. */
  readonly headers?: Headers;
  /** Undefined for an outside request, which is refused. */
  readonly status?: number;
  readonly file?: string;
  /** Neither a file nor the recording had anything for it. */
  readonly isUnanswered?: boolean;
}

const SET_BY_BROWSER =
  /^(accept-(encoding|language)|cache-control|connection|content-length|cookie|host|if-.*|origin|pragma|priority|proxy-.*|referer|sec-.*|user-agent)$/;

function setByApp({ type, headers }: PageRequest): Headers | undefined {
  if (!['fetch', 'xhr', 'ping', 'empty'].includes(type)) return undefined;
  const own = Object.entries(headers).filter(
    ([name, value]) => !SET_BY_BROWSER.test(name) && value !== '*/*',
  );
  return Object.fromEntries(own.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A service worker fetches the app's own files as if they were data. */
function asksForData({ type, url, headers, isNavigation }: PageRequest): boolean {
  return (
    ['fetch', 'xhr', 'empty'].includes(type) &&
    !isNavigation &&
    !headers.accept?.includes('text/html') &&
    !/\.([cm]?js|css)$/.test(URL.parse(url)?.pathname ?? '')
  );
}

function serverError({ headers: { origin = '*' } }: PageRequest): SiteResponse {
  const headers = {
    'access-control-allow-origin': origin,
    'access-control-allow-credentials': 'true',
  };
  return { status: 500, headers, body: Buffer.from('Internal Server Error') };
}

/**
 * The whole network, as a page sees it. Requests are answered where Playwright intercepts them.
 * Those that it cannot intercept go to a proxy on loopback, which gives the same answers and
 * opens no tunnel, so nothing reaches another host or another port of this machine.
 */
export class PageNetwork {
  readonly requests: RequestRecord[] = [];
  /** Requests that are being answered now. */
  active = 0;
  /** Gives the page the cookies of a recorded answer, before it gets the answer. */
  setCookies?: (lines: readonly string[]) => Promise<void>;
  /** What befalls requests for data, while a scenario says so. */
  trouble?: 'offline' | 'failing';
  private readonly site: Site;
  private backEnd?: RecordedBackEnd;
  private lastSent: Promise<unknown> = Promise.resolve();
  private readonly proxy = http.createServer((request, response) => {
    this.answerProxied(request, response).catch(() => response.destroy());
  });

  constructor(site: Site) {
    this.site = site;
    this.rewind();
  }

  /** Puts a recorded back end at its first answer. */
  rewind(): void {
    const { site } = this;
    this.backEnd = site.recording && new RecordedBackEnd(site, site.recording);
  }

  /** Starts the proxy, and returns its address. */
  async start(): Promise<string> {
    this.proxy.on('connect', (_request, socket) => socket.destroy());
    this.proxy.listen(0, '127.0.0.1');
    await once(this.proxy, 'listening');
    return `http://127.0.0.1:${(this.proxy.address() as AddressInfo).port}`;
  }

  stop(): void {
    this.proxy.close();
    this.proxy.closeAllConnections();
  }

  async answerRoute(route: Route): Promise<void> {
    const request = route.request();
    const asked = {
      method: request.method(),
      url: request.url(),
      body: request.postDataBuffer() ?? undefined,
      headers: request.headers(),
      isNavigation: request.isNavigationRequest(),
      type: request.resourceType(),
    };
    await this.answer(asked, (response) =>
      response ? route.fulfill(response) : route.abort('internetdisconnected'),
    );
  }

  private async answerProxied(
    request: http.IncomingMessage,
    reply: http.ServerResponse,
  ): Promise<void> {
    const headers = request.headers as Headers;
    const asked = {
      method: request.method ?? 'GET',
      url: request.url ?? '',
      body: await buffer(request),
      headers,
      // Chromium tells only a secure host what a request is for.
      isNavigation:
        headers['sec-fetch-mode'] === 'navigate' || !!headers['upgrade-insecure-requests'],
      type: headers['sec-fetch-dest'] ?? 'other',
    };
    await this.answer(asked, async (response) => {
      if (response) reply.writeHead(response.status, response.headers).end(response.body);
      else reply.destroy();
    });
  }

  private async answer(
    request: PageRequest,
    send: (response: SiteResponse | undefined) => Promise<void>,
  ): Promise<void> {
    this.active++;
    try {
      if (this.trouble && asksForData(request)) {
        const response = this.trouble === 'failing' ? serverError(request) : undefined;
        this.note(request, response, false);
        return await send(response);
      }
      const recorded = this.backEnd?.answer(request);
      if (recorded) {
        // In the order of asking, however long each body takes to read.
        const sent = Promise.all([recorded, this.lastSent]).then(async ([response]) => {
          await this.setCookies?.(response.cookies);
          this.note(request, response, false);
          await send(response);
        });
        this.lastSent = sent.catch(() => undefined);
        return await sent;
      }
      const { origin, range } = request.headers;
      const response = await respond(this.site, { ...request, origin, range });
      this.note(request, response, !response || (response.status === 404 && !response.file));
      await send(response);
    } finally {
      this.active--;
    }
  }

  private note(
    request: PageRequest,
    response: SiteResponse | undefined,
    isUnanswered: boolean,
  ): void {
    const { method, url, body, type } = request;
    const { status, file } = response ?? {};
    const headers = setByApp(request);
    this.requests.push({ method, url, body, type, headers, status, file, isUnanswered });
  }
}
