import { expect, test } from 'vitest';
import { parse } from '../../code/parse.ts';
import { analyse } from './constants/analyse.ts';
import { sampleOfPattern } from './constants/pattern-sample.ts';
import { widthsIn } from './moves/surroundings.ts';
import { shrink } from './search/shrink.ts';

test.each([
  ['const MOST = 12; f = (n) => n > MOST || -2 >= n', ['bound 12', 'bound -2']],
  ['f = (s) => s.length < 8 || s === "guest" || typeof s === "string"', ['length 8', 'text guest']],
  ['f = (e) => e.metaKey && e.key.toLowerCase() === "k"', ['key Control+k', 'key k']],
  ['f = ({ keyCode }) => { switch (keyCode) { case 27: case 65: } }', ['key Escape', 'key a']],
  [
    'bind("mod+shift+p"); f = (e) => ["Home"].includes(e.code)',
    ['key Control+Shift+p', 'key Home'],
  ],
  ['routes = [{ path: "users/:id" }, { path: "**" }]', ['route /users/:id']],
  ['new URLSearchParams(location.search).get("debug"); map.get("a")', ['parameter debug']],
  [
    'f = (e) => { const { kind, size } = JSON.parse(e.data); if (kind === "grow") show(size) }',
    [
      'message {"kind":1,"size":2,"data":3}',
      'message {"kind":"grow","size":2,"data":3}',
      'text grow',
    ],
  ],
])('the constants of %s', (code, expected) => {
  expect(analyse(parse('a.js', code)).map(({ use, value }) => `${use} ${value}`)).toEqual(expected);
});

test.each([/^[A-Z]{3}-\d{4}$/, /^(97[89])?\d{9}[\dX]$/, /^\S+@\S+\.\w{2,}$/, /^#[^\W_]+(?:x|y)$/u])(
  'a sample fits %s',
  (pattern) => expect(sampleOfPattern(pattern.source, pattern.flags)).toMatch(pattern),
);

test('each width is the nearest at which its test turns', () => {
  const queries =
    '(max-width:600px), (min-width: 48em), (width >= 1280px), (400px < width), (max-width: 1100px)';
  expect(widthsIn(queries)).toEqual([600, 767, 1280, 400, 1101]);
});

test('shrinking leaves only the items that are needed, in their order', async () => {
  const items = Array.from({ length: 20 }, (_, index) => index);
  const fails = async (fewer) => [3, 11, 19].every((item) => fewer.includes(item));
  expect(await shrink(items, fails, () => true)).toEqual([3, 11, 19]);
  expect(await shrink(items, fails, () => false)).toEqual(items);
});
