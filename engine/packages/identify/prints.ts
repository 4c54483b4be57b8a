// The hashes by which a unit is looked up. The shipped signatures depend on every detail here.
import { hashWord, mix } from './landmarks.ts';
import type { Unit } from './outline.ts';

/** A text this long is a print by itself: minifiers move it to its use. */
const LONG_TEXT = 24;
/** A unit with this many different words, and no more, also has a print of them all. */
const WHOLE = { least: 3, most: 40 };

/** Calls back with the hash of each run of three words, and with where that run ends. */
export function forEachRun({ words }: Unit, take: (hash: number, end: number) => void): void {
  let [first, second] = [0, 0];
  words.forEach((word, index) => {
    const third = hashWord(word);
    if (word.length >= LONG_TEXT) take(mix(third, 1), index + 1);
    if (index >= 2) take(mix(mix(first, second), third), index + 1);
    [first, second] = [second, third];
  });
}

/** One hash for a small function's words, in whatever order. */
export function wholePrintOf({ words }: Unit): number | undefined {
  if (words.length > 4 * WHOLE.most) return undefined;
  const distinct = new Set(words);
  if (distinct.size < WHOLE.least || distinct.size > WHOLE.most) return undefined;
  let sum = 0;
  for (const word of distinct) sum = (sum + mix(hashWord(word), 2)) >>> 0;
  return mix(sum, 3);
}

/** The 16 bits of a mark that a sketch keeps. */
export function shortMarkOf(mark: number): number {
  return mix(mark, 4) & 0xffff;
}

/** A unit's short marks, and those of the units inside it. */
export function shortMarksOf(unit: Unit): Set<number> {
  const marks = new Set<number>();
  // `const a = b` is known by what `b` is.
  const pending = unit.marks.size === 0 && unit.uses.size === 1 ? [...unit.uses] : [unit];
  for (const next of pending) {
    for (const mark of next.marks) marks.add(shortMarkOf(mark));
    for (const inner of next.inner) pending.push(inner);
  }
  return marks;
}
