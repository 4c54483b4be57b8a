import path from 'node:path';
import { DrydockError } from '../../../support/errors.ts';
import { decodePath, type SitePlace, entryFileOf } from '../../../workspace/urls.ts';
import type { CollectedSite } from './collected.ts';
import { defaultOpen, detectBasePath } from './entry-page.ts';
import { findFallback } from './host-config.ts';

type Files = ReadonlyMap<string, Buffer>;

export interface AskedPlace {
  /** The address that starts the app, with its query and hash. */
  readonly open?: string;
  /** The path that the site is served under, such as `/app/`. By default its links tell. */
  readonly base?: string;
}

function listPages(files: Files): string[] {
  return [...files.keys()].filter((name) => /\.html?$/i.test(name));
}

/** Users open a folder, not its `index.html`, and a router knows the difference. */
function asUsersOpen(page: string): string {
  return page.replace(/(?<=^|\/)index\.html$/, '') || '/';
}

/** What was typed, or pasted from the address bar, as a path. */
function tidy(open: string, files: Files): string {
  const [, typed = '', rest = ''] = /^(?:https?:\/\/[^/?#]*)?([^?#]*)(.*)$/is.exec(open) ?? [];
  const address = typed.replaceAll('\\', '/');
  const file = decodePath(address).replace(/^\.?\//, '');
  // A host sends a request for a folder on to its name with a slash.
  const isFolder = files.has(`${file}/index.html`) && !files.has(`${file}.html`);
  return address + (isFolder ? '/' : '') + rest;
}

function checkedBase(base: string): string {
  if (/[?#:\\]|(^|\/)\.\.?(\/|$)/.test(base)) {
    throw new DrydockError('bad-input', `--base ${base} is not a path. Give one such as /app/.`);
  }
  return path.posix.normalize(`/${decodePath(base)}/`);
}

/** Chrome and Edge note a saved page's address in it. Its folder's links work only beside it. */
function savedAddressOf(page: Buffer | undefined): AskedPlace | undefined {
  const note = /<!-- saved from url=\(\d+\)(https?:\S+) -->/.exec(
    page?.toString('utf8', 0, 4000) ?? '',
  );
  const url = URL.parse(note?.[1] ?? '');
  if (!url || /\.\w+$/.test(url.pathname)) return undefined;
  // The query may hold the user's credentials, and the page has what it selected already.
  const route = url.hash.includes('=') ? '' : url.hash;
  return { open: url.pathname + route, base: decodePath(new URL('.', url).pathname) };
}

/** Where the app is opened, and the page that answers there. */
export function locateApp(
  input: string,
  files: Files,
  site: CollectedSite,
  asked: AskedPlace,
): { place: SitePlace; page: Buffer } {
  const has = (file: string): boolean => files.has(file);
  const ownPage = (): string => defaultOpen(input, [...files.keys()]);
  const typed = asked.open && !/^https?:/.test(input) ? tidy(asked.open, files) : '';
  // A site whose one page has another name answers all its routes with that page.
  const [onlyPage, otherPage] = listPages(files).filter((name) => !name.includes('/'));
  const soleName = otherPage || onlyPage === 'index.html' ? undefined : onlyPage;
  const saved = site.origin || typed ? undefined : savedAddressOf(files.get(soleName ?? ''));

  let open = typed || (saved?.open ?? site.open ?? asUsersOpen(ownPage()));
  if (/^[?#]/.test(open) && !site.origin) open = asUsersOpen(ownPage()) + open;

  const hosting = { fallback: findFallback(files) ?? soleName };
  const atRoot = { open, basePath: '/', deployedOrigin: site.origin, hosting };
  const guess = files.get(entryFileOf(atRoot, has) ?? 'index.html');
  const detected = guess && !site.origin ? detectBasePath(guess, open, has) : '/';
  const basePath = asked.base ? checkedBase(asked.base) : (saved?.base ?? detected);
  const pageFile = entryFileOf({ ...atRoot, basePath }, has) ?? '';
  const page = files.get(pageFile);
  if (!page) {
    const pages = listPages(files).slice(0, 5).join(', ');
    throw new DrydockError(
      'no-page',
      `${input} has no page at ${open}. Give --open one of its pages: ${pages || 'it has none'}.`,
    );
  }
  // An app that lives in a folder of the site answers the routes below that folder.
  const isInFolder = pageFile.endsWith('/index.html') || !has('index.html');
  const fallback = hosting.fallback ?? (isInFolder ? pageFile : undefined);
  return { place: { ...atRoot, basePath, hosting: { fallback } }, page };
}
