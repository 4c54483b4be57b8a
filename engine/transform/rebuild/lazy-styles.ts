// An import of a stylesheet does nothing once rebuilt, which is right only if the page links it
// or the deployed code that injects it is kept.
import path from 'node:path';
import { listSome } from '../../support/text.ts';
import type { SiteMap } from '../../workspace/build/site-map.ts';
import type { Entries } from './entries.ts';
import type { Linker } from './link.ts';
import type { Placer } from './project-files.ts';
import { refusal } from './refusal.ts';
import { isLinked } from './routes.ts';
import { STYLE_FILE } from './stand-ins.ts';

/** A chunk and its stylesheet have one name, and each its own hash. */
function chunkNameOf(url: string): string {
  return path.posix.parse(url).name.replace(/(\.[\da-f]{8,}|-[\w-]{8})(\.chunk)?$/, '');
}

/** The stylesheet of each lazy chunk, by the file that the chunk starts at. */
export function findLazyStyles(
  { siteMap, html }: { readonly siteMap: SiteMap; readonly html: string },
  linker: Linker,
  entries: Entries,
  place: Placer,
): Record<string, string> | undefined {
  const { pool, tracer } = linker;
  const sheets = Object.entries(siteMap.routes).filter(([, { type }]) => type === 'style');
  const unlinked = new Map(sheets.filter(([, route]) => !isLinked(html, route)));
  const hasLinked = unlinked.size < sheets.length;
  const styles: Record<string, string> = {};
  for (const { bundle, pieces } of tracer.all.filter((one) => !entries.has(one.bundle))) {
    const sheet = [...unlinked].find(([url]) => chunkNameOf(url) === chunkNameOf(bundle.url));
    const last = pieces.findLast(({ owner }) => owner && linker.has(owner))?.owner;
    if (!sheet || !last) continue;
    styles[place(linker.include(last))] = sheet[1].source;
    unlinked.delete(sheet[0]);
  }
  const isNamed = (url: string): boolean => pool.bundles.some(({ text }) => text.includes(url));
  const lost = [...unlinked.keys()].filter((url) => pool.bundles.length > 1 && isNamed(url));
  const imported = [...linker.standIns.values()]
    .filter(({ effects }) => effects.size === 0)
    .map((standIn) => standIn.path.replace(/\.js$/, ''))
    .filter((file) => STYLE_FILE.test(file));
  const isInjected = [...pool.packages.values()].some(({ name }) =>
    /style-(loader|inject)/.test(name),
  );
  const hasSheet = hasLinked || Object.keys(styles).length > 0;
  if (imported.length > 0 && (isInjected || !hasSheet)) lost.push(...imported);
  if (lost.length > 0)
    throw refusal(
      `The bundle loads styles by itself (${listSome(lost)}), and a rebuild would not.`,
    );
  return Object.keys(styles).length > 0 ? styles : undefined;
}
