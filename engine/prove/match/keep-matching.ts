import { diffLines } from 'diff';
import type { TextEdit } from '../../code/edit.ts';
import { analyseInWorker } from '../../code/pool.ts';
import type { Proposed, Rewrite } from './script/sift-work.ts';

const DIFF_TIMEOUT_MS = 20_000;

/** Applies those rewrites of a script that leave it matching, function by function. */
export async function keepMatching(
  text: string,
  proposed: Proposed,
  signal?: AbortSignal,
): Promise<string> {
  const request = {
    analyser: 'prove/match/script/sift-work',
    file: 'script.js',
    content: text,
    input: proposed,
  };
  return (await analyseInWorker<string>(request, signal)).facts ?? text;
}

/** Another tool's version of a formatted file, as one rewrite for each run of changed lines. */
export function rewritesBetween(before: string, after: string): Rewrite[] {
  const changes = diffLines(before, after, { timeout: DIFF_TIMEOUT_MS });
  if (!changes) return [[{ start: 0, end: before.length, text: after }]];
  const edits: TextEdit[] = [];
  let offset = 0;
  for (const { added, removed, value } of changes) {
    const start = offset;
    if (!added) offset += value.length;
    if (!added && !removed) continue;
    const open = edits.at(-1)?.end === start ? edits.pop() : undefined;
    edits.push({
      start: open?.start ?? start,
      end: offset,
      text: (open?.text ?? '') + (added ? value : ''),
    });
  }
  return edits.map((edit) => [edit]);
}
