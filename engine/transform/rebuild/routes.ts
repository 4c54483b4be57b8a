import type { SiteMap } from '../../workspace/build/site-map.ts';
import type { MappedBundle, MappedSource } from './bundles.ts';
import type { SourcePool } from './pool.ts';
import type { Placer } from './project-files.ts';
import { refusal } from './refusal.ts';

export type Entries = ReadonlyMap<MappedBundle, MappedSource>;

/** A bundle's entry is the file of its own that nothing imports and that leads to the most. */
export function findEntries(pool: SourcePool, bundles: readonly MappedBundle[]): Entries {
  const roots = pool.rootsOf([...pool.files.values()].filter(({ isVendor }) => !isVendor));
  const reach = new Map(roots.map((root) => [root, pool.reachOf(root)]));
  roots.sort((a, b) => (reach.get(b) ?? 0) - (reach.get(a) ?? 0));
  const entries = new Map<MappedBundle, MappedSource>();
  for (const bundle of bundles) {
    const held = new Set(bundle.sources.map(({ path }) => path));
    const entry = roots.find(({ path }) => held.has(path));
    if (!entry) continue;
    if ([...entries.values()].includes(entry))
      throw refusal(`${entry.path} is the entry of several bundles, built in different ways.`);
    entries.set(bundle, entry);
  }
  if (entries.size === 0) throw refusal('No source in the maps could be an entry module.');
  return entries;
}

/** The variable that a classic bundle leaves its exports in. */
function globalNameOf({ text }: MappedBundle): string | undefined {
  return /^\s*(?:\/\*[^]*?\*\/\s*)?(?:["']use strict["'];\s*)?var ([\w$]+)\s*=\s*\(?(?:\(|function)/.exec(
    text.slice(0, 5000),
  )?.[1];
}

function linkTo(source: string): RegExp {
  const escaped = encodeURI(source).replace(/[.*+?^$()[\]{}|\\]/g, '\\$&');
  return new RegExp(String.raw`(?<=(?:src|href)=["']?(?:\.?/)?)${escaped}(?=["'?#\s>])`, 'g');
}

export interface Rerouted {
  readonly routes: SiteMap['routes'];
  readonly html: string;
  /** The sources of the bundles that are built anew. */
  readonly replaced: readonly string[];
}

/** Points each bundle's route and tags at its entry. Chunks that only bundles loaded are dropped. */
export function reroute(
  site: { readonly siteMap: SiteMap; readonly html: string },
  pool: SourcePool,
  bundles: readonly MappedBundle[],
  entries: Entries,
  place: Placer,
): Rerouted {
  const routes = { ...site.siteMap.routes };
  const replaced: string[] = [];
  let { html } = site;
  for (const bundle of bundles) {
    const { url, route } = bundle;
    const entry = entries.get(bundle);
    if (entry) {
      const { exported = [], forwarded = [] } = pool.factsOf(entry) ?? {};
      const hasExports = route.type === 'classic' && exported.length + forwarded.length > 0;
      const source = place(entry.path);
      const global = hasExports ? globalNameOf(bundle) : undefined;
      routes[url] = { ...route, source, bundle: true, global };
      html = html.replace(linkTo(route.source), () => encodeURI(source));
      replaced.push(route.source);
    } else if (
      bundle.sources.some(({ isVendor }) => !isVendor) &&
      !linkTo(route.source).test(html)
    ) {
      delete routes[url];
      replaced.push(route.source);
    }
  }
  return { routes, html, replaced };
}
