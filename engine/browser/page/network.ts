import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import type { Route } from 'playwright-core';
import { type SiteRequest, type SiteResponse, respond } from './respond.ts';
import type { Site } from '../../workspace/site.ts';

export interface RequestRecord {
  readonly method: string;
  readonly url: string;
  readonly body?: Buffer;
  /** Chromium's word for what asked: `script`, `fetch`, `image` and so on. */
  readonly type: string;
  /** Undefined for an outside request, which is refused. */
  readonly status?: number;
  readonly file?: string;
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
  private readonly site: Site;
  private readonly proxy = http.createServer((request, response) => {
    this.answerProxied(request, response).catch(() => response.destroy());
  });

  constructor(site: Site) {
    this.site = site;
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
      isNavigation: request.isNavigationRequest(),
      origin: request.headers().origin,
      range: request.headers().range,
    };
    await this.answer(asked, request.resourceType(), (response) =>
      response ? route.fulfill(response) : route.abort('internetdisconnected'),
    );
  }

  private async answerProxied(
    request: http.IncomingMessage,
    reply: http.ServerResponse,
  ): Promise<void> {
    const asked = {
      method: request.method ?? 'GET',
      url: request.url ?? '',
      body: await buffer(request),
      isNavigation: request.headers['sec-fetch-mode'] === 'navigate',
      origin: request.headers.origin,
      range: request.headers.range,
    };
    const type = request.headers['sec-fetch-dest']?.toString() ?? 'other';
    await this.answer(asked, type, async (response) => {
      if (response) reply.writeHead(response.status, response.headers).end(response.body);
      else reply.destroy();
    });
  }

  private async answer(
    request: SiteRequest,
    type: string,
    send: (response: SiteResponse | undefined) => Promise<void>,
  ): Promise<void> {
    this.active++;
    try {
      const response = await respond(this.site, { ...request, type });
      const { method, url, body } = request;
      this.requests.push({
        method,
        url,
        body,
        type,
        status: response?.status,
        file: response?.file,
      });
      await send(response);
    } finally {
      this.active--;
    }
  }
}
