import path from 'node:path';
import { listSome } from '../../support/text.ts';
import { readSiteMap } from '../../workspace/build/site-map.ts';
import type { MergeMode } from '../../protocol/merge.ts';
import { readIfExists, statIfExists } from '../../support/files.ts';
import { attributeOf, decodeHtml, listElements, scriptKindOf } from '../../code/html.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { Refusal } from './refusal.ts';

interface PageScripts {
  readonly count: number;
  /** Local scripts that no file answers. */
  readonly missing: readonly { readonly src: string; readonly isModule: boolean }[];
}

/** A relative URL as a path from the project's root. Undefined for a URL on another host. */
function localPathOf(src: string): string | undefined {
  const url = URL.parse(src, 'http://project.invalid/');
  if (url?.host !== 'project.invalid') return undefined;
  try {
    return path.posix.normalize(decodeURIComponent(url.pathname)).slice(1);
  } catch {
    return url.pathname.slice(1);
  }
}

async function readPageScripts(candidateRoot: string): Promise<PageScripts | undefined> {
  const page = await readIfExists(path.join(candidateRoot, 'index.html'));
  if (!page) return undefined;
  // A site map that cannot be read is for the build to report.
  const siteMap = await readSiteMap({ candidateRoot }).catch(() => undefined);
  const scripts = listElements(decodeHtml(page).text).filter((element) =>
    ['classic', 'module'].includes(scriptKindOf(element) ?? ''),
  );
  const missing = [];
  for (const script of scripts) {
    const src = attributeOf(script, 'src') ?? '';
    const file = src ? localPathOf(src) : undefined;
    if (file === undefined) continue;
    const places = [file, `public/${file}`, siteMap?.routes[file]?.source ?? file];
    const found = await Promise.all(
      places.map((place) => statIfExists(path.join(candidateRoot, place))),
    );
    if (!found.some((stats) => stats?.isFile()))
      missing.push({ src, isModule: scriptKindOf(script) === 'module' });
  }
  return { count: scripts.length, missing };
}

/** Refuses a page that would lose its scripts. An overlay must also leave every module entry whole. */
export async function checkEntryPage(staged: Workspace, mode: MergeMode): Promise<void> {
  const [live, next] = await Promise.all([staged.root, staged.candidateRoot].map(readPageScripts));
  const broken = (fault: string): Refusal =>
    new Refusal('index-html-broken', `${fault} Return index.html and its entry script together.`);
  const isOverlay = mode === 'overlay';
  if (!next && (live || isOverlay)) throw broken('The candidate would have no index.html.');
  if (next?.count === 0 && (isOverlay || (live?.count ?? 0) > 0))
    throw broken('index.html would load no script.');
  const missing = (next?.missing ?? []).filter(
    ({ src, isModule }) => (isOverlay && isModule) || !live?.missing.some((old) => old.src === src),
  );
  if (missing.length === 0) return;
  throw broken(
    `index.html loads ${listSome(missing.map(({ src }) => src))}, which would not exist.`,
  );
}
