import { mediaTypeOf } from '../../../browser/page/static-host.ts';
import { RESPONSES_FOLDER } from '../../../workspace/site.ts';
import { decodePath } from '../../../workspace/urls.ts';
import { DrydockError } from '../../../support/errors.ts';
import { hexOf, sha256 } from '../../../support/hash.ts';
import { portableName } from '../../../support/paths.ts';
import { type CollectedSite, checkIntakeSize } from './collected.ts';

export interface Exchange {
  readonly method: string;
  readonly url: string;
  readonly requestBody?: Buffer;
  readonly status: number;
  readonly contentType?: string;
  readonly location?: string;
  /** Undefined where the recording lacks it. */
  readonly body?: Buffer;
}

export const EXTERNAL_FOLDER = '_external/';

function mediaType(contentType = ''): string {
  const type = contentType.split(';')[0]?.trim().toLowerCase() ?? '';
  return /(java|ecma)script/.test(type) ? 'text/javascript' : type;
}

function isPage({ method, status, contentType, body }: Exchange): boolean {
  return method === 'GET' && status === 200 && mediaType(contentType) === 'text/html' && !!body;
}

/** Where a response goes as a plain file. */
function fileFor(url: URL, origin: string, exchange: Exchange): string {
  let file = decodePath(url.pathname).slice(1);
  if (file === '' || file.endsWith('/')) file += isPage(exchange) ? 'index.html' : 'index';
  else if (isPage(exchange) && !/\.html?$/i.test(file)) file += '.html';
  const segments = file.split('/').map((segment) => portableName(segment).slice(0, 200));
  const folder = url.origin === origin ? '' : `${EXTERNAL_FOLDER}${portableName(url.host)}/`;
  return folder + segments.join('/');
}

/** Tracks which paths are taken, since `/api` and `/api/items` cannot both be files. */
class PathClaims {
  private readonly files = new Set<string>();
  private readonly folders = new Set<string>();

  claim(file: string): boolean {
    const key = file.toLowerCase();
    const parents = [...key.matchAll(/\//g)].map(({ index }) => key.slice(0, index));
    const isTaken = this.files.has(key) || this.folders.has(key);
    if (isTaken || parents.some((parent) => this.files.has(parent))) return false;
    this.files.add(key);
    for (const parent of parents) this.folders.add(parent);
    return true;
  }
}

/** Turns recorded traffic into files, and saved responses for what no plain file can stand for. */
export function collectTraffic(
  input: string,
  exchanges: Exchange[],
  pageUrl?: string,
): CollectedSite {
  const start = pageUrl ?? exchanges.find(isPage)?.url;
  if (!start) {
    throw new DrydockError(
      'no-page',
      `${input} holds no HTML page with its content. Turn the browser's cache off, reload the ` +
        'app, and save the HAR with content.',
    );
  }
  const { origin, pathname, search, hash } = new URL(start);
  const open = pathname.slice(1) + search + hash;
  const site: CollectedSite = { files: new Map(), responses: [], origin, open, warnings: [] };
  const claims = new PathClaims();
  const seen = new Set<string>();
  // Files with an extension claim their paths first, so that an API route cannot displace one.
  const rank = (exchange: Exchange): number =>
    (exchange.body ? 0 : 2) +
    (isPage(exchange) || mediaTypeOf(exchange.url.replace(/[?#].*/, '')) ? 0 : 1);
  for (const exchange of exchanges.toSorted((a, b) => rank(a) - rank(b))) {
    const key = `${exchange.method} ${exchange.url} ${sha256(exchange.requestBody ?? '')}`;
    if (seen.has(key) || exchange.method === 'OPTIONS') continue;
    seen.add(key);
    store(site, claims, exchange);
  }
  const bytes = [...site.files.values()].reduce((sum, { length }) => sum + length, 0);
  checkIntakeSize(input, site.files.size, bytes);
  return site;
}

function store(site: CollectedSite, claims: PathClaims, exchange: Exchange): void {
  const { method, status, contentType, location, body, requestBody } = exchange;
  const url = new URL(exchange.url);
  const isFile = method === 'GET' && status === 200;
  if ((isFile && !body) || status === 304 || status === 206) {
    site.warnings.push(`The recording lacks the whole content of ${exchange.url}.`);
    return;
  }
  const wanted = fileFor(url, site.origin ?? '', exchange);
  const isOwnFile =
    isFile && (claims.claim(wanted) || !!site.files.get(wanted)?.equals(body as Buffer));
  const file = isOwnFile ? wanted : body && RESPONSES_FOLDER + hexOf(sha256(body)).slice(0, 24);
  if (file && body) site.files.set(file, body);

  const isAtItsUrl =
    url.origin === site.origin && (isPage(exchange) || `/${file}` === decodePath(url.pathname));
  const isTypedByName = mediaType(mediaTypeOf(wanted)) === mediaType(contentType);
  if (isOwnFile && isAtItsUrl && isTypedByName) return;
  site.responses.push({
    method,
    url: url.origin + url.pathname + url.search,
    requestBodyHash: requestBody?.length ? sha256(requestBody) : undefined,
    status,
    contentType,
    location,
    file,
  });
}
