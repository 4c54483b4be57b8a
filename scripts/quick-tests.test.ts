import { expect, test } from 'vitest';
import { makeFolder } from '../engine/testing/fixtures.ts';
import { listQuickTests } from './quick-tests.ts';

test('a test is quick unless it can reach a browser or starts a program', async () => {
  const root = await makeFolder({
    'engine/browser/page/browser.ts': '',
    'engine/gate.ts': `export * from './browser/page/browser.ts';`,
    'engine/helpers.ts': '',
    'engine/plain.test.ts': `import { makeFolder } from './helpers.ts';`,
    'engine/types.test.ts': `import type { Gate } from './gate.ts';`,
    'engine/indirect.test.ts': `import { gate } from './gate.ts';`,
    'engine/lazy.test.ts': `await import('./gate.ts');`,
    'engine/command.test.ts': `import { runDrydock } from './helpers.ts';`,
  });
  expect(await listQuickTests(root)).toEqual(['engine/plain.test.ts', 'engine/types.test.ts']);
});
