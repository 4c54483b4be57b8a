import { respond } from '../../../browser/page/respond.ts';
import type { Site } from '../../../workspace/site.ts';
import { pageUrl } from '../../../workspace/urls.ts';
import type { EntryScript } from '../../../protocol/spector.ts';
import { DrydockError } from '../../../support/errors.ts';
import { sha256 } from '../../../support/hash.ts';
import { attributeOf, decodeHtml, listElements, scriptKindOf } from '../../../code/html.ts';

export async function readServed(site: Site, url: string): Promise<Buffer | undefined> {
  const response = await respond(site, { method: 'GET', url, isNavigation: false });
  return response?.status === 200 ? response.body : undefined;
}

/** The largest script that the entry page names. */
export async function findEntryScript(site: Site): Promise<EntryScript> {
  const { href } = pageUrl(site.basePath, site.open);
  const page = await respond(site, { method: 'GET', url: href, isNavigation: true });
  const html = decodeHtml(page?.body ?? Buffer.alloc(0)).text;
  const elements = listElements(html);
  const baseTag = elements.find(({ tag }) => tag === 'base');
  const base = URL.parse((baseTag && attributeOf(baseTag, 'href')) ?? '', href) ?? href;

  const scripts: { script: string; bytes: Buffer }[] = [];
  for (const element of elements) {
    const kind = scriptKindOf(element);
    if (kind !== 'classic' && kind !== 'module') continue;
    const src = attributeOf(element, 'src');
    const url = src && URL.parse(src, base)?.href;
    // The HTML parser turns every line end into a line feed.
    const inline = html.slice(element.content.start, element.content.end).replace(/\r\n?/g, '\n');
    const bytes = url ? await readServed(site, url) : Buffer.from(inline);
    if (bytes?.length)
      scripts.push({ script: src ?? `${page?.file}#script-${scripts.length + 1}`, bytes });
  }
  const [largest] = scripts.sort((a, b) => b.bytes.length - a.bytes.length);
  if (largest) return { script: largest.script, bundleHash: sha256(largest.bytes) };
  throw new DrydockError(
    'no-entry-script',
    `${site.open} loads no script of the site. Hash the app’s entry script yourself, and give it as --bundle-hash.`,
  );
}
