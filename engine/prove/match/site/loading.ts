// How the donor loads each script. The candidate has no say in it.
import { attributeOf, decodeHtml, listElements, scriptKindOf } from '../../../code/html.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { storedAnalysis } from '../../../workspace/analysis-store.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import type { Site } from '../../../workspace/site.ts';
import { pageUrl, sitePathOf } from '../../../workspace/urls.ts';
import type { Loading } from '../script/normal-form.ts';
import type { Outline } from '../script/outline.ts';
import { kindOf } from './kinds.ts';

const UNREADABLE: Outline = { hasModuleSyntax: false, functions: 0, imports: [] };

export async function outlineOf(
  workspace: Workspace,
  content: Uint8Array | string,
  signal?: AbortSignal,
): Promise<Outline> {
  const request = { analyser: 'prove/match/script/outline', file: 'script.js', content };
  return (await storedAnalysis<Outline>(workspace, request, signal)).facts ?? UNREADABLE;
}

export interface Loadings {
  of(url: string): Loading;
  /** The files that a page loads as scripts or styles, whatever their names say. */
  readonly linked: ReadonlyMap<string, 'script' | 'style'>;
}

/** Stands for a module that an import map or another host supplies. It may import any other. */
const UNKNOWN = '\0';

function reaches(imports: ReadonlyMap<string, readonly string[]>, start: string): boolean {
  const seen = new Set(imports.get(start));
  for (const url of seen) for (const next of imports.get(url) ?? []) seen.add(next);
  return seen.has(start) || seen.has(UNKNOWN);
}

export async function readLoadings(
  workspace: Workspace,
  site: Site,
  urls: readonly string[],
  signal?: AbortSignal,
): Promise<Loadings> {
  const modules = new Set<string>();
  const linked = new Map<string, 'script' | 'style'>();
  const staticImports = new Map<string, string[]>();
  const resolve = (specifier: string, from: string): string => {
    const url = URL.parse(specifier, pageUrl(site.basePath, from));
    return (url && sitePathOf(url, site)) ?? UNKNOWN;
  };
  const noteImports = async (url: string, code: Uint8Array | string): Promise<Outline> => {
    const outline = await outlineOf(workspace, code, signal);
    for (const { specifier, isStatic } of outline.imports) {
      const target = /^\.{0,2}\/|:/.test(specifier) ? resolve(specifier, url) : UNKNOWN;
      modules.add(target);
      if (isStatic) staticImports.set(url, [...(staticImports.get(url) ?? []), target]);
    }
    return outline;
  };

  for (const page of urls.filter((url) => kindOf(url) === 'page')) {
    const { text } = decodeHtml((await site.read(page)) ?? Buffer.alloc(0));
    for (const element of listElements(text)) {
      const kind = scriptKindOf(element);
      const isStyle =
        element.tag === 'link' && /\bstylesheet\b/i.test(attributeOf(element, 'rel') ?? '');
      const link = attributeOf(element, isStyle ? 'href' : 'src');
      if (link !== undefined && (kind || isStyle))
        linked.set(resolve(link, page), isStyle ? 'style' : 'script');
      if (link !== undefined && kind === 'module') modules.add(resolve(link, page));
      const inline = text.slice(element.content.start, element.content.end);
      if (kind && /\bimport\b/.test(inline)) await noteImports(page, inline);
    }
  }
  const scripts = urls.filter((url) => (linked.get(url) ?? kindOf(url)) === 'script');
  await mapLimit(scripts, FILE_CONCURRENCY, async (url) => {
    const code = (await site.read(url)) ?? Buffer.alloc(0);
    const mayBeModule = ['import', 'export', 'await'].some((word) => code.includes(word));
    if (mayBeModule && (await noteImports(url, code)).hasModuleSyntax) modules.add(url);
  });
  return {
    linked,
    of: (url) => ({
      url: pageUrl(site.basePath, url).href,
      isModule: modules.has(url),
      isInCycle: reaches(staticImports, url),
    }),
  };
}
