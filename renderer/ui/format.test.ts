import { expect, it } from 'vitest';
import { formatBytes, formatPercent } from './format.ts';

it('never rounds a share to all or to none', () => {
  expect([0, 0.0001, 0.325, 0.9999, 1, NaN].map(formatPercent)).toEqual([
    '0%',
    '<1%',
    '33%',
    '99%',
    '100%',
    '–',
  ]);
});

it('moves to the next unit before a size would read as 1000', () => {
  expect([999, 1500, 999_700, -2500].map(formatBytes)).toEqual([
    '999 B',
    '1.5 kB',
    '1.0 MB',
    '-2.5 kB',
  ]);
});
