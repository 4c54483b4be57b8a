import { expect, test } from 'vitest';
import { fingerprintOf } from './compare.ts';
import { parse } from './parse.ts';

test('a fingerprint sees operators, templates and types of value, and no variable names', () => {
  const texts = ['a.x += `1`', 'b . x+=`1`', 'a.x -= `1`', 'a.x += `2`', 'a.x += 1', 'a.x += "1"'];
  const prints = texts.map((text) => fingerprintOf(parse('a.js', text).program));
  expect(prints.map((print) => prints.indexOf(print))).toEqual([0, 0, 2, 3, 4, 5]);
});
