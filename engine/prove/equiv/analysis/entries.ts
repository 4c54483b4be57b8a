import { routeOfSource } from '../../../workspace/build/site-map.ts';
import { PAGE_FILE } from '../../../code/entry-page.ts';
import type { Project } from './project.ts';

/** A script that runs when the app starts. */
export interface Entry {
  /** The page, for an inline script. */
  readonly file: string;
  readonly type: 'classic' | 'module';
  readonly inlineText?: string;
}

const USUAL_ENTRY = /^[^/]+\/(main|index|app)\.[cm]?[jt]sx?$/;

/** In the order that they run: the named entry point, else the page's scripts, else `src/main`. */
export async function listEntries(project: Project): Promise<Entry[]> {
  const { entrypoint, page, siteMap, sourceFiles } = project;
  const fromFile = (file: string): Entry => {
    const isClassic = routeOfSource(siteMap, file)?.type === 'classic';
    return { file, type: isClassic ? 'classic' : 'module' };
  };
  if (entrypoint && entrypoint !== PAGE_FILE) return [fromFile(entrypoint)];
  const entries: Entry[] = [];
  for (const { type, src, text } of page?.scripts ?? []) {
    const target = src === undefined ? undefined : await project.resolve(PAGE_FILE, src, 'address');
    if (!target) entries.push({ file: PAGE_FILE, type, inlineText: text });
    else if (target.kind === 'file') entries.push({ file: target.file, type });
  }
  if (page?.scripts.length) return entries.sort((a, b) => a.type.localeCompare(b.type));
  return sourceFiles.filter((file) => USUAL_ENTRY.test(file)).map(fromFile);
}
