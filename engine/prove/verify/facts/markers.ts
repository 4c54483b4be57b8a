import type { Analyse } from '../../../code/analysis.ts';
import { loadOf } from '../../../code/modules/syntax.ts';
import { stringValueOf, walk } from '../../../code/walk.ts';

const MAX_MARKERS = 24;

/** Long enough not to occur by chance, and spelt the same under any quoting style. */
const DISTINCTIVE = /^[\w .,:;!?()[\]<>=+*/@#-]{16,200}$/;

/** Picks the strings of a vendor file that would give away a copy of its code elsewhere. */
export const analyse: Analyse<string[]> = ({ program, comments }) => {
  const strings = new Set<string>();
  walk(program, (node) => {
    // A module's name is as much the app's to write as the library's.
    if (loadOf(node)) return false;
    const text = stringValueOf(node);
    if (text !== undefined && DISTINCTIVE.test(text) && !isCommonName(text)) strings.add(text);
    return true;
  });
  const banners = comments
    .filter(({ value }) => /^!|@license/.test(value))
    .flatMap(({ value }) => value.split('\n').map((line) => line.replace(/^[\s*!]+/, '').trim()))
    .filter((line) => DISTINCTIVE.test(line));
  const longest = [...strings].sort((a, b) => b.length - a.length);
  return [...new Set([...banners.slice(0, 1), ...longest])].slice(0, MAX_MARKERS);
};

/** Event names, media types, namespaces and WebGL extensions, which apps use for themselves. */
function isCommonName(text: string): boolean {
  return /^([a-z]+|[a-z]+\/[\w.+-]+|https?:\/\/www\.w3\.org\/.*|(EXT|OES|WEBGL|KHR)_\w+)$/.test(
    text,
  );
}
