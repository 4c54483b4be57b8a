import { createTwoFilesPatch } from 'diff';
import { decodeText } from '../../support/text.ts';
import type { FileEdits } from '../../workspace/edits.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { readLiveFile } from '../../workspace/transaction.ts';

/** Finding the smallest diff of two long, unlike files takes minutes. */
const MAX_CHANGED_LINES = 4000;

function linesOf(text: string): string[] {
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}

/** One hunk that replaces all between the lines that both versions start and end with. */
function coarsePatch(from: string, to: string, before: string, after: string): string {
  const [old, next] = [linesOf(before), linesOf(after)];
  const shortest = Math.min(old.length, next.length);
  let head = 0;
  while (head < shortest && old[head] === next[head]) head++;
  let tail = 0;
  while (tail < shortest - head && old.at(-1 - tail) === next.at(-1 - tail)) tail++;
  const removed = old.slice(head, old.length - tail).map((line) => `-${line}\n`);
  const added = next.slice(head, next.length - tail).map((line) => `+${line}\n`);
  const range = (count: number): string => `${count > 0 ? head + 1 : head},${count}`;
  const header = `--- ${from}\n+++ ${to}\n@@ -${range(removed.length)} +${range(added.length)} @@\n`;
  return header + removed.join('') + added.join('');
}

/** The edits as a unified diff against the live candidate. */
export async function diffOfEdits(workspace: Workspace, edits: FileEdits): Promise<string> {
  const patches: string[] = [];
  for (const [file, content] of edits) {
    const live = await readLiveFile(workspace, file);
    const before = live ? decodeText(live).text : '';
    const after = content === null ? '' : decodeText(Buffer.from(content)).text;
    const [from, to] = [
      live ? `a/${file}` : '/dev/null',
      content === null ? '/dev/null' : `b/${file}`,
    ];
    const limit = { maxEditLength: MAX_CHANGED_LINES };
    const patch = createTwoFilesPatch(from, to, before, after, undefined, undefined, limit);
    patches.push(patch?.replace(/^=+\n/, '') ?? coarsePatch(from, to, before, after));
  }
  return patches.join('');
}
