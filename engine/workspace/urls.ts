import type { Hosting } from './hosting.ts';

/**
 * Donor and candidate always load from this origin, so that an app which shows its address looks
 * the same on every run. Nothing listens there: the page's requests are answered by the engine.
 */
export const PAGE_ORIGIN = 'http://localhost:4173';

/** The URL of a path that is relative to a site's root. */
export function pageUrl(basePath: string, path: string): URL {
  const isUnderBase = path.startsWith(basePath);
  return new URL(isUnderBase ? path : `./${path.replace(/^\/+/, '')}`, PAGE_ORIGIN + basePath);
}

export function decodePath(pathname: string): string {
  try {
    return decodeURIComponent(pathname);
  } catch {
    return pathname;
  }
}

/** A link such as `//host/a.js` takes the page's scheme here, so schemes are not compared. */
export function withoutScheme(url: string): string {
  return url.replace(/^https?:/, '');
}

export function isOwnOrigin(
  { origin }: URL,
  { deployedOrigin }: { deployedOrigin?: string },
): boolean {
  return origin === PAGE_ORIGIN || withoutScheme(origin) === withoutScheme(deployedOrigin ?? '');
}

/** The path below the site's root that `url` names, or undefined if it lies elsewhere. */
export function sitePathOf(
  url: URL,
  { basePath, deployedOrigin }: { basePath: string; deployedOrigin?: string },
): string | undefined {
  if (!isOwnOrigin(url, { deployedOrigin })) return undefined;
  const pathname = decodePath(url.pathname);
  return `${pathname}/`.startsWith(basePath) ? pathname.slice(basePath.length) : undefined;
}

/** A route may hold a dot, as `/users/ann.lee` does. These endings mean a file. */
const FILE_ENDING =
  /\.(x?html?|php|aspx?|[cm]?js|css|json|xml|txt|md|csv|pdf|zip|gz|wasm|svg|png|jpe?g|gif|webp|ico|mp[34]|webm)$/i;

/**
 * The files that may answer for a path, in the order that static hosts try them. `fallback` is a
 * page that answers the routes in its own folder.
 */
export function filesFor(sitePath: string, isNavigation: boolean, fallback?: string): string[] {
  const isFolder = sitePath === '' || sitePath.endsWith('/');
  const own = isFolder
    ? [`${sitePath}index.html`]
    : [sitePath, `${sitePath}.html`, `${sitePath}/index.html`];
  if (!isNavigation || FILE_ENDING.test(sitePath)) return own;
  // A single-page app answers its own routes.
  const isNear = fallback && sitePath.startsWith(fallback.replace(/[^/]*$/, ''));
  return [...own, ...(isNear ? [fallback] : []), 'index.html'];
}

export interface SitePlace {
  readonly open: string;
  readonly basePath: string;
  readonly deployedOrigin?: string;
  readonly hosting?: Hosting;
}

export type HasFile = (file: string) => boolean;

/** The file that answers when the app is opened. */
export function entryFileOf(place: SitePlace, has: HasFile): string | undefined {
  const sitePath = sitePathOf(pageUrl(place.basePath, place.open), place);
  if (sitePath === undefined) return undefined;
  return filesFor(sitePath, true, place.hosting?.fallback).find(has);
}

/** Whether `url` belongs with `origin`, as `api.shop.example` does with `www.shop.example`. */
export function isSameSite({ hostname }: URL, origin: string): boolean {
  const own = new URL(origin).hostname;
  const parent = own.replace(/^[^.]+\./, '');
  // The parent of an address, of `shop.example` or of `shop.co.uk` belongs to nobody.
  const isOwned =
    /\.\D+$/.test(parent) && !/^(co|com|org|net|gov|edu|ac|ne|or)\.\w\w$/.test(parent);
  return `.${hostname}`.endsWith(`.${isOwned ? parent : own}`);
}
