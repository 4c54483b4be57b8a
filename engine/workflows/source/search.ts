import fs from 'node:fs/promises';
import vm from 'node:vm';
import type { Span } from '../../code/edit.ts';
import type { Job } from '../../protocol/operation.ts';
import type { SourceHit, SourceSearch } from '../../protocol/source.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { DrydockError, codeOf, messageOf } from '../../support/errors.ts';
import { statIfExists } from '../../support/files.ts';
import { decodeText } from '../../support/text.ts';
import { workspacePath } from '../../workspace/layout.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
import { MAX_TEXT_BYTES, isBinary, listFilesUnder } from './files.ts';
import { hitsIn } from './hits.ts';

export interface SearchOptions extends Job {
  readonly workspaceRoot: string;
  readonly query: string;
  readonly regex?: boolean;
  readonly matchCase?: boolean;
  readonly wholeWord?: boolean;
  readonly under?: string;
  readonly offset?: number;
  readonly limit?: number;
}

const MAX_MATCHING_MS = 5000;

function patternOf({ query, regex, matchCase, wholeWord }: SearchOptions): RegExp {
  const body = regex ? query : query.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  try {
    return new RegExp(
      wholeWord ? `(?<![\\w$])(?:${body})(?![\\w$])` : body,
      matchCase ? 'gm' : 'gim',
    );
  } catch (error) {
    throw new DrydockError('bad-input', `${messageOf(error)}. Mend it, or search for plain text.`);
  }
}

/** A regular expression can take for ever, and only `vm` can interrupt one. */
function withinTimeLimit<Result>(work: () => Result): Result {
  try {
    return vm.runInNewContext('work()', { work }, { timeout: MAX_MATCHING_MS }) as Result;
  } catch (error) {
    if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new DrydockError('too-slow', 'That search takes too long. Use a simpler pattern.');
  }
}

async function searchableText(file: string): Promise<string> {
  const stats = await statIfExists(file);
  if (!stats || stats.size > MAX_TEXT_BYTES) return '';
  const { text } = decodeText(await fs.readFile(file));
  return isBinary(text) ? '' : text;
}

/** Hits under `src/` come first. Source maps are searched only when `under` names one. */
export async function searchSource(options: SearchOptions): Promise<SourceSearch> {
  const { offset = 0, limit = 50, under, signal } = options;
  const pattern = patternOf(options);
  const workspace = await inspectWorkspace(options.workspaceRoot);
  const files = (await listFilesUnder(workspace, under))
    .filter((file) => !file.endsWith('.map') || under?.endsWith('.map'))
    .sort((a, b) => Number(b.startsWith('src/')) - Number(a.startsWith('src/')));
  const texts = await mapLimit(files, FILE_CONCURRENCY, async (file) => {
    signal?.throwIfAborted();
    return { file, text: await searchableText(workspacePath(workspace, file)) };
  });
  return withinTimeLimit(() => {
    const hits: SourceHit[] = [];
    let total = 0;
    for (const { file, text } of texts) {
      const spans: Span[] = [];
      for (const { index, 0: found } of text.matchAll(pattern)) {
        if (found === '') continue;
        const isOnPage = total >= offset && total < offset + limit;
        if (isOnPage) spans.push({ start: index, end: index + found.length });
        total++;
      }
      hits.push(...hitsIn(file, text, spans));
    }
    return { hits, total };
  });
}
