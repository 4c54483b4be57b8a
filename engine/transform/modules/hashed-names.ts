// Tells what an author called a file from what a bundler added.
import path from 'node:path';
import { wordsOf } from '../naming/words.ts';

const ENDINGS = /(\.(min|es|inline(-\d+)?|bundle|chunk))*\.([cm]?jsx?|css)$/i;
/** Rollup's and esbuild's hashes have eight characters, and Turbopack's thirteen. */
const HASH_AT_END = /(?:^|[.-])([\w-]{8}|[\da-f]{6,}|\d[\da-z_-]{12})$/;

/** `Settings` and `my-panel` are words. `B4_nipib` and `DUaNIoha` are not. */
function isWords(text: string): boolean {
  const isSayable = (word: string): boolean =>
    /^[A-Z]?[a-z]+\d{0,2}$/.test(word) && /[aeiouy]/i.test(word) && !/[^aeiouy\d]{5}/i.test(word);
  const words = wordsOf(text);
  const isChoppy = words.length > 2 && words.every((word) => word.length < 5);
  return !/^[_-]|[_-]$/.test(text) && !isChoppy && words.every(isSayable);
}

function withoutHash(name: string): string {
  const [whole, hash] = HASH_AT_END.exec(name) ?? [];
  if (!whole || !hash) return name;
  // In `three-r134` and `chart-2d` the dash is the author's.
  const isAuthors = isWords(hash) || /^[a-z]{3,}[_-][a-z\d]+$/.test(hash);
  return isAuthors ? name : name.slice(0, -whole.length);
}

/** Whether a bundler has marked the file's name with a hash or a number. */
export function isHashedName(file: string): boolean {
  const name = path.posix.basename(file).replace(ENDINGS, '');
  return /^\d+$/.test(name) || withoutHash(name) !== name;
}

/** The file's name without hash, number or ending. Empty if nothing else is in it. */
export function plainStemOf(file: string): string {
  const stem = withoutHash(path.posix.basename(file).replace(ENDINGS, ''));
  return /^(\d+|chunk|[\da-f]{8})$/.test(stem) ? '' : stem;
}
