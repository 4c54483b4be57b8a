import { diffArrays } from 'diff';
import type { TextEdit } from '../../../code/edit.ts';

/** Past this many differences a diff is given up, as its time grows with their square. */
const MAX_EDIT_LENGTH = 3000;

const TOKEN = /[\p{L}\p{N}_$]+|\S/gu;
const WORD = /[\p{L}_$][\p{L}\p{N}_$]*/gu;

interface Hunk {
  readonly oldFrom: number;
  readonly oldTo: number;
  readonly newFrom: number;
  readonly newTo: number;
  readonly isCommon: boolean;
}

function diffHunks(before: string[], after: string[]): Hunk[] | undefined {
  const changes = diffArrays(before, after, { maxEditLength: MAX_EDIT_LENGTH });
  if (!changes) return undefined;
  const hunks: Hunk[] = [];
  let [oldTo, newTo] = [0, 0];
  for (const { count, added, removed } of changes) {
    const isCommon = !added && !removed;
    const open = !isCommon && hunks.at(-1)?.isCommon === false ? hunks.pop() : undefined;
    const [oldFrom, newFrom] = [open?.oldFrom ?? oldTo, open?.newFrom ?? newTo];
    if (!added) oldTo += count;
    if (!removed) newTo += count;
    hunks.push({ oldFrom, oldTo, newFrom, newTo, isCommon });
  }
  return hunks;
}

/**
 * Lines up two lists. A mass rename differs in too many places for an exact diff, so then, and
 * where nothing but words differ, they are lined up with their words masked.
 */
function align(before: string[], after: string[]): Hunk[] {
  const mask = (items: string[]): string[] => items.map((item) => item.replace(WORD, 'w'));
  const [oldMasked, newMasked] = [mask(before), mask(after)];
  const isSameShape =
    before.length === after.length && oldMasked.every((item, index) => item === newMasked[index]);
  const whole = { oldFrom: 0, oldTo: before.length, newFrom: 0, newTo: after.length };
  if (isSameShape) return [{ ...whole, isCommon: true }];
  return (
    diffHunks(before, after) ?? diffHunks(oldMasked, newMasked) ?? [{ ...whole, isCommon: false }]
  );
}

function tokenEdits(before: string, after: string, offset: number, edits: TextEdit[]): void {
  const [oldTokens, newTokens] = [[...before.matchAll(TOKEN)], [...after.matchAll(TOKEN)]];
  let [oldAt, newAt] = [0, 0];
  const advance = (oldEnd: number, newEnd: number): void => {
    const text = after.slice(newAt, newEnd);
    if (before.slice(oldAt, oldEnd) !== text) {
      edits.push({ start: offset + oldAt, end: offset + oldEnd, text });
    }
    [oldAt, newAt] = [oldEnd, newEnd];
  };
  const hunks = align(
    oldTokens.map(([token]) => token),
    newTokens.map(([token]) => token),
  );
  for (const { oldFrom, oldTo, newFrom } of hunks.filter(({ isCommon }) => isCommon)) {
    for (let step = 0; step < oldTo - oldFrom; step++) {
      const a = oldTokens[oldFrom + step] as RegExpExecArray;
      const b = newTokens[newFrom + step] as RegExpExecArray;
      // What lies between two paired tokens is one edit, and a token that differs is another.
      advance(a.index, b.index);
      advance(a.index + a[0].length, b.index + b[0].length);
    }
  }
  advance(before.length, after.length);
}

/** Small edits that turn `before` into `after`: lines are compared first, then their tokens. */
export function editsBetween(before: string, after: string): TextEdit[] {
  const [oldLines, newLines] = [before.split(/(?<=\n)/), after.split(/(?<=\n)/)];
  const edits: TextEdit[] = [];
  let offset = 0;
  const compare = (was: string, is: string): void => {
    if (was !== is) tokenEdits(was, is, offset, edits);
    offset += was.length;
  };
  for (const { oldFrom, oldTo, newFrom, newTo, isCommon } of align(oldLines, newLines)) {
    const [was, is] = [oldLines.slice(oldFrom, oldTo), newLines.slice(newFrom, newTo)];
    if (isCommon) was.forEach((line, index) => compare(line, is[index] ?? ''));
    else compare(was.join(''), is.join(''));
  }
  return edits;
}
