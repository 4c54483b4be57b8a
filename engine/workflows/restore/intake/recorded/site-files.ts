import { mediaTypeOf } from '../../../../browser/page/static-host.ts';
import { withoutSecrets, withoutUrlCredentials } from '../../../../browser/replay/credentials.ts';
import { hexOf, sha256 } from '../../../../support/hash.ts';
import { portableName } from '../../../../support/paths.ts';
import { RESPONSES_FOLDER } from '../../../../workspace/site.ts';
import { decodePath } from '../../../../workspace/urls.ts';
import type { CollectedSite } from '../collected.ts';
import {
  type Exchange,
  isPage,
  isWhole,
  mediaType,
  mediaTypeIn,
  withoutQuery,
} from './exchange.ts';
import type { Secrets } from './secrets.ts';

export const EXTERNAL_FOLDER = '_external/';

/** It takes a credential's place in the app's own files and address, so it is safe in any text. */
export const STAND_IN = 'redacted';

/** Where a response goes as a plain file. */
export function fileFor(exchange: Exchange, origin: string): string {
  const url = new URL(exchange.url);
  let file = decodePath(url.pathname).slice(1);
  if (file === '' || file.endsWith('/')) file += isPage(exchange) ? 'index.html' : 'index';
  else if (isPage(exchange) && !/\.html?$/i.test(file)) file += '.html';
  const segments = file.split('/').map((segment) => portableName(segment).slice(0, 200));
  const folder = url.origin === origin ? '' : `${EXTERNAL_FOLDER}${portableName(url.host)}/`;
  return folder + segments.join('/');
}

/** Tracks which paths are taken, since `/a` and `/a/b` cannot both be files. */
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

/** A server may write the visit's credentials into a page or a script, which the project publishes. */
function withoutVisit(exchange: Exchange, secrets: Secrets): Buffer | undefined {
  const { body } = exchange;
  if (!body || !(isPage(exchange) || mediaTypeIn(exchange) === 'text/javascript')) return body;
  const known = isPage(exchange) ? [...secrets.personal, ...secrets.inHeaders] : secrets.personal;
  // A plain word, such as `undefined` in a cookie, is in the code for other reasons.
  const found = known.filter(
    (secret) => /[\d_-]|.{20}/.test(secret) && /^[!-~]+$/.test(secret) && body.includes(secret),
  );
  // One character to a byte, which leaves any code page as it is.
  return found.length > 0
    ? Buffer.from(withoutSecrets(body.toString('latin1'), found, STAND_IN), 'latin1')
    : body;
}

export function withStandIns(address: string, secrets: Secrets): string {
  const [path = '', rest = ''] = address.split(/(?=[?#])(.*)/s);
  return withoutUrlCredentials(path + withoutSecrets(rest, secrets.all, STAND_IN), STAND_IN);
}

/** Lays out the app's files, with a saved response for each that its path alone would not serve. */
export function layOutFiles(
  exchanges: readonly Exchange[],
  page: Exchange,
  secrets: Secrets,
): Pick<CollectedSite, 'files' | 'responses' | 'warnings'> {
  const site: ReturnType<typeof layOutFiles> = { files: new Map(), responses: [], warnings: [] };
  const { origin } = new URL(page.url);
  const claims = new PathClaims();
  const seen = new Set<string>();
  // Files with an extension claim their paths first, so that a route cannot displace one.
  const rank = (one: Exchange): number =>
    one === page
      ? 0
      : (isWhole(one) ? 1 : 3) + (isPage(one) || mediaTypeOf(withoutQuery(one.url)) ? 0 : 1);
  for (const exchange of exchanges.toSorted((a, b) => rank(a) - rank(b))) {
    if (seen.has(exchange.url)) continue;
    seen.add(exchange.url);
    const { status, headers } = exchange;
    const url = new URL(exchange.url);
    const wanted = fileFor(exchange, origin);
    const body = isWhole(exchange) ? withoutVisit(exchange, secrets) : undefined;
    if (body && body !== exchange.body) {
      site.warnings.push(
        `${wanted} held a credential of this visit. It now says “${STAND_IN}” there.`,
      );
    }
    const isOwnFile = !!body && (claims.claim(wanted) || !!site.files.get(wanted)?.equals(body));
    const file = isOwnFile ? wanted : body && RESPONSES_FOLDER + hexOf(sha256(body)).slice(0, 24);
    if (file && body) site.files.set(file, body);

    const isAtItsUrl =
      url.origin === origin && (isPage(exchange) || `/${file}` === decodePath(url.pathname));
    const isTypedByName = mediaType(mediaTypeOf(wanted)) === mediaTypeIn(exchange);
    if (isOwnFile && isAtItsUrl && isTypedByName) continue;
    site.responses.push({
      method: 'GET',
      url: withStandIns(url.origin + url.pathname + url.search, secrets),
      status,
      contentType: headers['content-type'],
      location: headers.location && withStandIns(headers.location, secrets),
      file,
    });
  }
  return site;
}
