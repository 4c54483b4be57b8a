import { sha256 } from '../../support/hash.ts';
import type { SavedResponse } from '../../workspace/schemas.ts';
import type { Site } from '../../workspace/site.ts';
import { PAGE_ORIGIN, isOwnOrigin, sitePathOf, withoutScheme } from '../../workspace/urls.ts';
import { serveFile, withRange } from './static-host.ts';

export interface SiteRequest {
  readonly method: string;
  readonly url: string;
  readonly body?: Buffer;
  readonly isNavigation: boolean;
  /** The `Origin` header, if the page sent one. */
  readonly origin?: string;
  /** The `Range` header, if the page sent one. */
  readonly range?: string;
  /** Chromium's word for what asks: `script`, `stylesheet` and so on. */
  readonly type?: string;
}

export interface SiteResponse {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: Buffer;
  /** The site's file that answered. */
  readonly file?: string;
}

const EMPTY = Buffer.alloc(0);
const FIXED_HEADERS = { 'cache-control': 'no-store', 'service-worker-allowed': '/' };

/** What the site says to a request. Undefined for an outside URL with no saved response. */
export async function respond(site: Site, request: SiteRequest): Promise<SiteResponse | undefined> {
  const url = new URL(request.url);
  const sitePath = sitePathOf(url, site);
  const saved = savedFor(site, url, request);
  const response =
    (await replay(site, saved.exact)) ??
    (sitePath === undefined ? undefined : await serveFile(site, sitePath, request)) ??
    (await replay(site, saved.similar)) ??
    (isOwnOrigin(url, site) ? { status: 404, headers: {}, body: EMPTY } : undefined);
  if (!response) return undefined;
  // The page is not on the origin that these responses were meant for.
  const crossOrigin = url.origin !== PAGE_ORIGIN && {
    'access-control-allow-origin': request.origin ?? '*',
    'access-control-allow-credentials': 'true',
    'cross-origin-resource-policy': 'cross-origin',
  };
  const headers = { ...FIXED_HEADERS, ...crossOrigin, ...response.headers };
  return withRange({ ...response, headers }, request);
}

/** `similar` differs only in query or body, as a request with a timestamp in it does. */
function savedFor(
  site: Site,
  url: URL,
  { method, body }: SiteRequest,
): { exact?: SavedResponse; similar?: SavedResponse } {
  const origin = url.origin === PAGE_ORIGIN ? (site.deployedOrigin ?? url.origin) : url.origin;
  const place = withoutScheme(origin + url.pathname);
  const atPlace = site.savedResponses.filter(
    (saved) => saved.method === method && withoutScheme(saved.url).split('?')[0] === place,
  );
  const bodyHash = body?.length ? sha256(body) : undefined;
  const sameUrl = atPlace.filter((saved) => withoutScheme(saved.url) === place + url.search);
  return {
    exact: sameUrl.find((saved) => saved.requestBodyHash === bodyHash),
    similar: sameUrl[0] ?? atPlace[0],
  };
}

async function replay(site: Site, saved?: SavedResponse): Promise<SiteResponse | undefined> {
  if (!saved) return undefined;
  const { status, contentType, location, file } = saved;
  const body = file ? await site.read(file) : EMPTY;
  if (!body) return undefined;
  const headers: Record<string, string> = {};
  if (contentType) headers['content-type'] = contentType;
  const target = location ? URL.parse(location, saved.url) : undefined;
  // A request that follows a redirect reaches only the proxy, which speaks plain HTTP.
  const origin = target && (isOwnOrigin(target, site) ? PAGE_ORIGIN : `http://${target.host}`);
  if (target) headers.location = origin + target.pathname + target.search;
  return { status, headers, body, file };
}
