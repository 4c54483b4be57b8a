import { expect, test } from 'vitest';
import { runKills } from './kills.ts';

test('a workspace is whole after each writer is killed', async () => {
  expect(await runKills(12, 1)).toEqual([]);
});
