import { type HasFile, PAGE_ORIGIN, decodePath, pageUrl } from '../../../workspace/urls.ts';
import { DrydockError } from '../../../support/errors.ts';
import { type HtmlElement, attributeOf, decodeHtml, listElements } from '../../../code/html.ts';

/** The URL that a page's relative links are resolved against. */
export function baseUrlOf(elements: readonly HtmlElement[], documentUrl: URL): URL {
  const base = elements.find((element) => element.tag === 'base' && element.attributes.has('href'));
  return (base && URL.parse(attributeOf(base, 'href') ?? '', documentUrl)) || documentUrl;
}

/** The URL in a `<script>` or `<link>`, as it is written. */
export function linkOf(element: HtmlElement): string | undefined {
  if (element.tag === 'script') return attributeOf(element, 'src')?.trim();
  return element.tag === 'link' ? attributeOf(element, 'href')?.trim() : undefined;
}

/** A zip or folder often holds the site in one wrapper folder, or several nested ones. */
export function unwrap(files: Map<string, Buffer>, open?: string): Map<string, Buffer> {
  const names = [...files.keys()];
  const wrapper = `${names[0]?.split('/')[0]}/`;
  const isWrapped = names.length > 0 && names.every((name) => name.startsWith(wrapper));
  if (
    !isWrapped ||
    decodePath(open ?? '')
      .replace(/^\.?\//, '')
      .startsWith(wrapper)
  )
    return files;
  const inner = [...files].map(([name, content]) => [name.slice(wrapper.length), content] as const);
  return unwrap(new Map(inner), open);
}

/** The page to open when none was named: `index.html`, or the only page nearest the top. */
export function defaultOpen(input: string, names: readonly string[]): string {
  const depth = (name: string): number => name.split('/').length;
  const pages = names.filter((name) => /\.html?$/i.test(name)).sort((a, b) => depth(a) - depth(b));
  const nearest = pages.filter((name) => depth(name) === depth(pages[0] ?? ''));
  const indexes = nearest.filter((name) => /(^|\/)index\.html?$/i.test(name));
  const [chosen, rival] = indexes.length > 0 ? indexes : nearest;
  if (chosen && !rival) return chosen.split('/').map(encodeURIComponent).join('/');
  throw new DrydockError(
    'no-page',
    chosen
      ? `${input} has several pages (${nearest.slice(0, 5).join(', ')}). Choose one with --open.`
      : `${input} has no HTML page. Give the folder that is deployed, such as dist or build.`,
  );
}

/** For a site that was built for `/app/`: its page links to `/app/main.js`, and has `main.js`. */
export function detectBasePath(page: Buffer, open: string, has: HasFile): string {
  const elements = listElements(decodeHtml(page).text);
  const base = baseUrlOf(elements, pageUrl('/', open));
  const paths = elements
    .map((element) => URL.parse(linkOf(element) ?? 'about:blank', base))
    .filter((url) => url?.origin === PAGE_ORIGIN)
    .map((url) => decodePath(url?.pathname ?? ''));
  const votes = new Map<string, number>();
  for (const path of paths) {
    const slash = [...path.matchAll(/\//g)].find(({ index }) => has(path.slice(index + 1)));
    const prefix = slash && path.slice(0, slash.index + 1);
    if (prefix) votes.set(prefix, (votes.get(prefix) ?? 0) + 1);
  }
  // Relative links work under any base, so only the others have a say.
  const others = [...votes].filter(([prefix]) => prefix !== '/').sort((a, b) => b[1] - a[1]);
  const isRooted = (element: HtmlElement): boolean => {
    const link = linkOf(element)?.replace(/[?#].*/, '') ?? '';
    // An icon is often linked at the root of the host, wherever the app is.
    const isIcon = /icon|manifest/i.test(attributeOf(element, 'rel') ?? '');
    return !isIcon && link.startsWith('/') && has(decodePath(link).slice(1));
  };
  return elements.some(isRooted) ? '/' : (others[0]?.[0] ?? '/');
}
