import { expect, test } from 'vitest';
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
