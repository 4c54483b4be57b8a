// A mapping begins where a token does. Those of another build's map begin anywhere.
import { memoize } from '../../../support/memo.ts';
import type { MappedSource } from '../bundles.ts';
import type { Deployed } from '../deployed/deployed.ts';
import type { Misfit } from './pairing.ts';

const WORD_CHARACTER = /[\w$]/;

/** For each source, the first of its mappings that begins inside a word or past the text. */
export const straysOf = memoize(({ bundle: { text }, segments }: Deployed) => {
  const strays = new Map<MappedSource, Misfit>();
  const isInWord = (at: number): boolean => WORD_CHARACTER.test(text.charAt(at));
  let previous = -1;
  for (const { start, source, offset } of segments) {
    let wordStart = start;
    while (wordStart > previous && isInWord(start) && isInWord(wordStart - 1)) wordStart--;
    // Some tools map every character, so a word that has a mapping may have more.
    // SWC maps the fraction of a number that it has put in place of a name.
    const isFraction = /^\d\.\d$/.test(text.slice(wordStart - 2, wordStart + 1));
    const isStray =
      (wordStart < start && wordStart > previous && !isFraction) || start > text.length;
    previous = start;
    if (isStray && source && !strays.has(source))
      strays.set(source, { offset, message: 'is mapped to a place where no token begins' });
  }
  return strays;
});
