// Tells the app's own files, which are published, from a server's answers, which are someone's data.
import picomatch from 'picomatch';
import { mediaTypeOf } from '../../../../browser/page/static-host.ts';
import { decodePath } from '../../../../workspace/urls.ts';
import {
  type Exchange,
  isPage,
  isText,
  isWhole,
  mediaTypeIn,
  wasFetched,
  withoutQuery,
} from './exchange.ts';
import type { Secrets } from './secrets.ts';

export interface SortChoices {
  /** Globs of URL paths that are the app's own files, whatever they look like. */
  readonly public?: readonly string[];
  /** Globs of URL paths that are a server's answers, whatever they look like. */
  readonly private?: readonly string[];
}

/** `likely-file` is data with a file's name, and nothing that says whose it is. */
export type Kind = 'file' | 'likely-file' | 'answer';

const API_PATH = /(^|\/)(api|apis|graphql|rest|t?rpc|ajax|odata|wp-json|_next\/data)(\/|$)/i;
const USER_PATH =
  /(^|\/)(uploads?|avatars?|attachments?|users?|accounts?|me|exports?|invoices?)(\/|\.|$)/i;
const PROGRAM = /\.(php|aspx?|ashx|jsp|do|cgi|action)$/i;
const DATA_TYPE =
  /json|csv|^(text|application)\/xml|text\/(plain|html|calendar)|pdf|officedocument|ms-excel/;
const CODE_TYPE = /^text\/(javascript|css)$|wasm|font/;
const CODE_NAME = /\.([cm]?js|css|wasm|woff2?|[ot]tf|webmanifest|([cm]?js|css)\.map)$/i;
const REDIRECTS = [301, 302, 307, 308];

function matcherOf(globs: readonly string[] = []): (url: URL) => boolean {
  const isMatch = picomatch(
    globs.map((glob) => glob.replace(/^(https?:\/)?\//, '') || '/'),
    { dot: true },
  );
  return ({ host, pathname }) =>
    [pathname.slice(1), host + pathname].some((name) => isMatch(decodePath(name)));
}

/** What a response's headers say, which is that it was made for one user. */
function privateMarksOf({ headers, requestHeaders }: Exchange): string[] {
  return [
    ...(headers['cache-control']?.match(/private|no-store/g) ?? []),
    ...(headers.vary?.toLowerCase().match(/cookie|authorization/g) ?? []),
    ...(requestHeaders.authorization ? ['asked with authorization'] : []),
  ];
}

function looksStatic({ headers }: Exchange): boolean {
  const isShared = /public|immutable/.test(headers['cache-control'] ?? '');
  return isShared || !!headers['last-modified'] || headers['accept-ranges'] === 'bytes';
}

function isCode(exchange: Exchange): boolean {
  const { pathname, search } = new URL(exchange.url);
  if (CODE_NAME.test(pathname) && mediaTypeIn(exchange) !== 'text/html') return true;
  const isJsonp =
    /[?&](callback|jsonp|cb)=/i.test(search) && (exchange.body?.length ?? 0) < 100_000;
  const isLoadedAsCode = CODE_TYPE.test(mediaTypeIn(exchange)) && !wasFetched(exchange);
  return isLoadedAsCode && !isJsonp && (!API_PATH.test(pathname) || looksStatic(exchange));
}

/** The URLs, without their queries, that were written to or that gave different bodies. */
function findChanging(exchanges: readonly Exchange[]): Set<string> {
  const first = new Map<string, Buffer>();
  const changing = new Set<string>();
  for (const { method, url, status, body } of exchanges) {
    const place = withoutQuery(url);
    if (!/^(GET|HEAD|OPTIONS)$/.test(method) || status === 401 || status === 403)
      changing.add(place);
    if (method !== 'GET' || status !== 200 || !body) continue;
    if (first.get(place)?.equals(body) === false) changing.add(place);
    first.set(place, body);
  }
  return changing;
}

export function trafficSorter(
  exchanges: readonly Exchange[],
  page: Exchange,
  secrets: Secrets,
  choices: SortChoices,
): (exchange: Exchange) => Kind {
  const app = new URL(page.url);
  const appFolder = app.pathname.replace(/[^/]*$/, '');
  const [isPublic, isPrivate] = [matcherOf(choices.public), matcherOf(choices.private)];
  const changing = findChanging(exchanges);
  // A host that marks even its scripts as private says nothing by that mark.
  const script = exchanges.find(
    (one) =>
      isWhole(one) && one.url.startsWith(app.origin) && /\.m?js$/.test(withoutQuery(one.url)),
  );
  const commonMarks = script ? privateMarksOf(script) : [];

  const isForOneUser = (exchange: Exchange, path: string): boolean =>
    API_PATH.test(path) ||
    PROGRAM.test(path) ||
    changing.has(withoutQuery(exchange.url)) ||
    privateMarksOf(exchange).some((mark) => !commonMarks.includes(mark)) ||
    (isText(exchange) && secrets.personal.some((secret) => exchange.body?.includes(secret)));

  const sortData = (exchange: Exchange, { origin, pathname }: URL): Kind => {
    const isOwn = origin === app.origin;
    const path =
      isOwn && pathname.startsWith(appFolder) ? pathname.slice(appFolder.length) : pathname;
    if (isForOneUser(exchange, path)) return 'answer';
    if (isPage(exchange)) {
      const isStatic = /\.html?$/i.test(path) || looksStatic(exchange);
      return isOwn && (isStatic || !secrets.isSignedIn) ? 'file' : 'answer';
    }
    const isData = DATA_TYPE.test(mediaTypeIn(exchange));
    const hasFileName =
      /\.[a-z]\w*$/i.test(path) &&
      (!isData || !!mediaTypeOf(path) || !mediaTypeIn(exchange).includes('json'));
    if (!hasFileName)
      return looksStatic(exchange) && !isData && !secrets.isSignedIn ? 'file' : 'answer';
    if (!secrets.isSignedIn) return isData && !looksStatic(exchange) ? 'likely-file' : 'file';
    // The built app asks other hosts itself, so it loses nothing by this.
    if (!isOwn || USER_PATH.test(path)) return 'answer';
    if (!isData) return 'file';
    return looksStatic(exchange) ? 'likely-file' : 'answer';
  };

  return (exchange) => {
    const url = new URL(exchange.url);
    if (exchange === page) return 'file';
    if (exchange.method !== 'GET' || (isPrivate(url) && !CODE_NAME.test(url.pathname)))
      return 'answer';
    if (REDIRECTS.includes(exchange.status)) {
      const isForCode = /^(script|stylesheet|font)$/.test(exchange.type ?? '');
      return isForCode || CODE_NAME.test(url.pathname) ? 'file' : 'answer';
    }
    if (!isWhole(exchange)) return 'answer';
    const isSamePage = url.origin === app.origin && exchange.body?.equals(page.body as Buffer);
    return isSamePage || isPublic(url) || isCode(exchange) ? 'file' : sortData(exchange, url);
  };
}
