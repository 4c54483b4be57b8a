import { expect, test } from 'vitest';
import { tryParseShared } from './parse-cache.ts';
import { parse } from './parse.ts';
import { scopesOf } from './scope.ts';

const CODE = 'function f(a = outer) { var outer, inner; return [a, outer, inner]; }';

test.each([
  ['a.js', true],
  ['a.js', false],
  ['a.ts', true],
  ['a.ts', false],
])('a parameter’s default does not see the body’s variables (%s, ranges %s)', (file, ranges) => {
  const { through } = scopesOf(parse(file, CODE, { ranges })).global;
  expect(through.map(({ identifier }) => identifier.name)).toEqual(['outer']);
});

test('the same content is parsed and analysed once, and other content afresh', () => {
  const scopesFor = (text) => scopesOf(tryParseShared('a.js', text).source);
  expect(scopesFor('let a')).toBe(scopesFor('let a'));
  expect(scopesFor('let b').top.set.has('b')).toBe(true);
});
