import { expect, test } from 'vitest';
import { claimOfMatch, claimOfParity } from './outcome.ts';

const none = { total: 0, matched: 0, sourced: 0, accepted: 0, tested: 0, open: 0 };

test('the summary claims nothing for files that were not checked', () => {
  expect(claimOfMatch(null).verdict).toBeUndefined();
  expect(claimOfParity({ verdict: 'green', stale: true }).verdict).toBeUndefined();
});

test('a style rule that differs is told, even where every function matches', () => {
  const functions = { ...none, total: 2, matched: 2 };
  expect(claimOfMatch({ verdict: 'yellow', functions, others: { ...none, open: 1 } }).text).toBe(
    '2 of 2 functions have the same logic as in the original. 1 part differs, and is not proved.',
  );
});
