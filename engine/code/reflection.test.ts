import { expect, test } from 'vitest';
import { parse } from './parse.ts';
import { reflectionOf } from './reflection.ts';

test.each([
  'const same = (x) => (x.ref ? x.value : x); same(b)(); String(same(a));',
  'const use = () => ({ a, b }); const { a: first, b: second } = use(); String(first);',
])('only the function that reaches the text counts as read: %s', (code) => {
  const { stringified } = reflectionOf(parse('a.js', `function a() {} function b() {} ${code}`));
  expect([...stringified].map(({ id }) => id.name)).toEqual(['a']);
});
