import { expect, test } from 'vitest';
import { objectionTo } from './check-layers.ts';

test.each([
  ['engine/ledger/read.ts', '../workspace/open.ts', 'higher layer'],
  ['engine/verify/run.ts', '../restore/restore.ts', 'higher layer'],
  ['renderer/ledger/view.tsx', '../../engine/ledger/read.ts', 'only engine/protocol'],
  ['engine/protocol/table.ts', 'node:fs', 'browser'],
])('%s may not import %s', (file, specifier, reason) => {
  expect(objectionTo(file, specifier)).toContain(reason);
});

test('imports that point down are allowed', () => {
  expect(objectionTo('engine/restore/restore.ts', '../verify/run.ts')).toBeUndefined();
  expect(objectionTo('electron/main.ts', '../engine/protocol/table.ts')).toBeUndefined();
});
