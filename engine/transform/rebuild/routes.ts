import type { Route, SiteMap } from '../../workspace/build/site-map.ts';
import type { MappedBundle } from './bundles.ts';
import type { Entries } from './entries.ts';
import type { Linker } from './link.ts';
import type { Placer } from './project-files.ts';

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

export function isLinked(html: string, { source }: Route): boolean {
  return linkTo(source).test(html);
}

/** Whether the page runs it, as against only loading it ahead. */
export function isStarted(html: string, route: Route): boolean {
  return (html.match(/<script\b[^>]*>/gi) ?? []).some((tag) => isLinked(tag, route));
}

export interface Rerouted {
  readonly routes: SiteMap['routes'];
  readonly html: string;
  /** Null for the sources of the bundles that are built anew, or the text of what is left of one. */
  readonly replaced: ReadonlyMap<string, string | null>;
}

const EMPTIED = '// The page asks for this chunk. Its modules are built with the entry now.\n';

/** Points each bundle's route and tags at its entry. Chunks that only bundles loaded are dropped. */
export function reroute(
  site: { readonly siteMap: SiteMap; readonly html: string },
  linker: Linker,
  entries: Entries,
  place: Placer,
): Rerouted {
  const routes = { ...site.siteMap.routes };
  const replaced = new Map<string, string | null>();
  let { html } = site;
  for (const bundle of linker.pool.bundles) {
    const { url, route } = bundle;
    const entry = entries.get(bundle);
    const isEmptied = entry === undefined && isLinked(html, route);
    replaced.set(route.source, isEmptied ? EMPTIED : null);
    if (entry !== undefined) {
      const source = place(entry);
      const global =
        route.type === 'classic' && hasExports(linker, entry) ? globalNameOf(bundle) : undefined;
      routes[url] = { ...route, source, bundle: true, global };
      html = html.replace(linkTo(route.source), () => encodeURI(source));
    } else if (!isEmptied) delete routes[url];
  }
  return { routes, html, replaced };
}

function hasExports({ standIns, pool }: Linker, file: string): boolean {
  const source = pool.files.get(file);
  const { exported = [], forwarded = [] } = (source && pool.factsOf(source)) ?? {};
  return (standIns.get(file)?.exports.size ?? exported.length + forwarded.length) > 0;
}
