import type { Span } from '../../code/edit.ts';
import { decodeHtml, listElements, scriptKindOf } from '../../code/html.ts';
import type { FunctionFacts } from '../../prove/coverage/functions.ts';
import { kindOf } from '../../prove/match/site/kinds.ts';
import { decodeText } from '../../support/text.ts';
import { storedAnalysis } from '../../workspace/analysis-store.ts';
import type { Workspace } from '../../workspace/layout.ts';
import type { Site } from '../../workspace/site.ts';

export async function readSiteText(site: Site, url: string): Promise<string | undefined> {
  const bytes = await site.read(url);
  return bytes && (kindOf(url) === 'page' ? decodeHtml(bytes) : decodeText(bytes)).text;
}

export function inlineScriptsOf(page: string): (Span & { readonly isModule: boolean })[] {
  return listElements(page).flatMap((element) => {
    const kind = scriptKindOf(element);
    const isInline = kind && kind !== 'importmap' && !element.attributes.has('src');
    return isInline ? { ...element.content, isModule: kind === 'module' } : [];
  });
}

/** In source order. None for a script that does not parse. */
export async function functionsOf(
  workspace: Workspace,
  content: string,
  signal?: AbortSignal,
): Promise<FunctionFacts[]> {
  const request = { analyser: 'prove/coverage/functions', file: 'script.js', content };
  return (await storedAnalysis<FunctionFacts[]>(workspace, request, signal)).facts ?? [];
}
