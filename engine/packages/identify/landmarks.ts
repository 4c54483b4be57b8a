import { type Node, isPropertyName, stringValueOf, walk } from '../../code/walk.ts';

/** Property names, strings and patterns in source order: what a minifier has to leave alone. */
export interface Landmarks {
  readonly words: readonly string[];
  readonly offsets: readonly number[];
}

/** Hashes of each run of three landmarks, with the place of the middle one. */
export interface Shingles {
  readonly hashes: Uint32Array;
  readonly offsets: readonly number[];
  /** The index of each one's last landmark. */
  readonly ends: readonly number[];
}

// Minifiers and bundlers add, drop and respell these.
const UNSTABLE = new Set(['', 'u', 'undefined', 'use strict', 'exports', 'default', '__esModule']);

export function wordOf(node: Node, parent: Node | undefined): string | undefined {
  if (node.type === 'Identifier') return isPropertyName(node, parent) ? node.name : undefined;
  if (node.type === 'TemplateElement') return node.value.cooked ?? undefined;
  if (node.type !== 'Literal') return undefined;
  return 'regex' in node && node.regex ? node.regex.pattern : stringValueOf(node);
}

/** The string in `"text" === value`, which minifiers put on either side. */
export function leadingString(node: Node | undefined): Node | undefined {
  const isEquality = node?.type === 'BinaryExpression' && /^[=!]==?$/.test(node.operator);
  return isEquality && stringValueOf(node.left) !== undefined ? node.left : undefined;
}

export function isModulePath(node: Node, parent: Node | undefined): boolean {
  if (parent && 'source' in parent) return parent.source === node;
  const callee = parent?.type === 'CallExpression' ? parent.callee : undefined;
  return callee?.type === 'Identifier' && callee.name === 'require';
}

export function landmarksOf(root: Node): Landmarks {
  const words: string[] = [];
  const offsets: number[] = [];
  const add = (word: string | undefined, offset: number): void => {
    if (word === undefined || UNSTABLE.has(word)) return;
    words.push(word);
    offsets.push(Math.max(offset, offsets.at(-1) ?? 0));
  };
  walk(
    root,
    (node, ancestors) => {
      const parent = ancestors.at(-1);
      if (leadingString(parent) === node) return false;
      const word = wordOf(node, parent);
      if (word !== undefined && !isModulePath(node, parent)) add(word, node.start);
      return true;
    },
    (node) => add(stringValueOf(leadingString(node)), node.end - 1),
  );
  return { words, offsets };
}

/** FNV-1a. The shipped signatures depend on it, and on `mix`. */
export function hashWord(word: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < word.length; index++) {
    hash = Math.imul(hash ^ word.charCodeAt(index), 0x01000193);
  }
  return hash >>> 0;
}

export function mix(first: number, second: number): number {
  const hash = Math.imul(first ^ (first >>> 15), 0x85ebca6b) + second;
  const spread = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (spread ^ (spread >>> 16)) >>> 0;
}

/** A text this long, a shader say, is a shingle by itself: minifiers move it to its use. */
const LONG_TEXT = 80;

export function shinglesOf({ words, offsets }: Landmarks): Shingles {
  const hashes: number[] = [];
  const places: number[] = [];
  const ends: number[] = [];
  const recent: number[] = [];
  let previousOffset = 0;
  const add = (hash: number, offset: number, index: number): void => {
    hashes.push(hash);
    places.push(Math.max(offset, places.at(-1) ?? 0));
    ends.push(index);
  };
  words.forEach((word, index) => {
    const offset = offsets[index] ?? 0;
    if (word.length >= LONG_TEXT) return add(hashWord(word), offset, index);
    recent.push(hashWord(word));
    if (recent.length > 3) recent.shift();
    if (recent.length === 3) add(recent.reduce(mix), previousOffset, index);
    previousOffset = offset;
  });
  return { hashes: Uint32Array.from(hashes), offsets: places, ends };
}
