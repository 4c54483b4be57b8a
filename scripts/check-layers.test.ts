import { expect, test } from 'vitest';
import { MAY_IMPORT, objectionTo } from './check-layers.ts';

test.each([
  ['engine/code/parse.ts', '../workspace/open.ts', 'may import only protocol, support'],
  ['engine/prove/verify/run.ts', '../../workflows/restore/restore.ts', 'may import only'],
  ['engine/workflows/merge/trial.ts', '../../api/verify.ts', 'may import only'],
  ['engine/extras/new.ts', '../support/files.ts', "not one of the engine's folders"],
  ['renderer/ledger/view.tsx', '../../engine/workspace/open.ts', 'only engine/protocol'],
  ['engine/protocol/table.ts', 'node:fs', 'browser'],
  ['engine/code/parse.ts', '../testing/fixtures.ts', 'for tests'],
])('%s may not import %s', (file, specifier, reason) => {
  expect(objectionTo(file, specifier)).toContain(reason);
});

test('imports that are on the list pass', () => {
  expect(objectionTo('engine/prove/gate/gate.ts', '../../code/parse.ts')).toBeUndefined();
  expect(objectionTo('electron/main.ts', '../engine/protocol/table.ts')).toBeUndefined();
});

test('the lists allow no cycle between folders', () => {
  const earlier = [];
  for (const [folder, allowed] of Object.entries(MAY_IMPORT)) {
    expect(earlier, folder).toEqual(expect.arrayContaining([...allowed]));
    earlier.push(folder);
  }
});
