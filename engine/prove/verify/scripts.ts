import fs from 'node:fs/promises';
import path from 'node:path';
import { isScriptFile } from '../../code/script-file.ts';
import type { Job } from '../../protocol/operation.ts';
import { mapLimit } from '../../support/concurrency.ts';
import { memoizeByFile } from '../../support/file-memo.ts';
import { analyseContent, analyseFile } from '../../code/analysis-cache.ts';
import type { Analysis } from '../../code/analysis.ts';
import type { SourceFacts } from './facts/types.ts';

const ANALYSER = 'prove/verify/facts/analyse';
const FILES_IN_FLIGHT = 32;

export type Script = Analysis<SourceFacts> & {
  readonly file: string;
  readonly hash: string;
  /** For a script inside a page: how the page runs it. */
  readonly inline?: 'classic' | 'module';
};

export interface Page {
  readonly inline: readonly { kind: 'classic' | 'module'; text: string }[];
  /** The `src` of each classic script tag. */
  readonly classicUrls: readonly string[];
  /** An element with an id is a property of the window. */
  readonly elementIds: readonly string[];
}

export function isScript(file: string): boolean {
  return isScriptFile(file) && !/(^|\/)node_modules\//i.test(file);
}

export function isPage(file: string): boolean {
  return /\.html?$/i.test(file);
}

export function analyseScripts(root: string, files: string[], job: Job): Promise<Script[]> {
  let done = 0;
  return mapLimit(files, FILES_IN_FLIGHT, async (file) => {
    job.signal?.throwIfAborted();
    const target = path.join(root, file);
    const { hash, analysis } = await analyseFile<SourceFacts>(ANALYSER, target, job.signal);
    job.onProgress?.({ step: 'verify', message: 'Parsing', done: ++done, total: files.length });
    return { file, hash, ...analysis };
  });
}

export const readPage = memoizeByFile(async (file): Promise<Page> => {
  const { attributeOf, decodeHtml, listElements, scriptKindOf } =
    await import('../../code/html.ts');
  const { text } = decodeHtml(await fs.readFile(file));
  const elements = listElements(text);
  const scripts = elements.flatMap((element) => {
    const kind = scriptKindOf(element);
    if (kind !== 'classic' && kind !== 'module') return [];
    const { start, end } = element.content;
    return [{ kind, url: attributeOf(element, 'src'), text: text.slice(start, end) }];
  });
  return {
    inline: scripts.filter(({ url }) => url === undefined),
    classicUrls: scripts.flatMap(({ kind, url }) => (kind === 'classic' && url ? [url] : [])),
    elementIds: elements.flatMap((element) => attributeOf(element, 'id') ?? []),
  };
});

export async function analyseInlineScripts(
  root: string,
  files: readonly string[],
  { signal }: Job,
): Promise<Script[]> {
  const scripts: Script[] = [];
  for (const file of files.filter(isPage)) {
    for (const { kind, text } of (await readPage(path.join(root, file))).inline) {
      const request = { analyser: ANALYSER, file: `${file}.js`, content: text };
      const { hash, analysis } = await analyseContent<SourceFacts>(request, signal);
      scripts.push({ file, hash, inline: kind, ...analysis });
    }
  }
  return scripts;
}
