import { expect, test } from 'vitest';
import { formatShareRan } from './coverage.ts';

test.each([
  [20, 26, '76%'],
  [29, 100, '29%'],
  [9999, 10_000, '99%'],
  [1, 500, '<1%'],
  [0, 5, '0%'],
  [5, 5, '100%'],
  [0, 0, '–'],
])('%i of %i functions is %s', (ranFunctions, totalFunctions, shown) => {
  expect(formatShareRan({ ranFunctions, totalFunctions })).toBe(shown);
});
