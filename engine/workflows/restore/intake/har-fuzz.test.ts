import fs from 'node:fs/promises';
import path from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { DrydockError } from '../../../support/errors.ts';
import { removeTree } from '../../../support/files.ts';
import { damagedDocument, fuzzing } from '../../../testing/damage.ts';
import { makeFolder } from '../../../testing/fixtures.ts';
import { verifyWorkspace } from '../../../prove/verify/run.ts';
import { openWorkspace } from '../../../workspace/open.ts';
import { initWorkspace } from './intake.ts';

const entry = (url: string, mimeType: string, text: string, method = 'GET') => ({
  request: { method, url, postData: { text: 'a=1' } },
  response: {
    status: 200,
    headers: [{ name: 'Content-Type', value: mimeType }],
    content: { size: text.length, mimeType, text },
  },
});

const entries = [
  entry('https://app.example/', 'text/html', '<script src="js/app.js"></script>'),
  entry('https://app.example/js/app.js?v=1', 'text/javascript', 'go()'),
  entry('https://cdn.example/a%20b.css', 'text/css', 'p{}'),
  entry('https://app.example/api', 'application/json', '{}', 'POST'),
];

async function describeIntake(input: string, workspaceRoot: string) {
  try {
    await initWorkspace({ input, workspaceRoot });
  } catch (error) {
    if (error instanceof DrydockError && error.message.includes(input)) return 'refused';
    throw error;
  }
  const workspace = await openWorkspace(workspaceRoot);
  return (await verifyWorkspace(workspace, { tiers: ['0a', '0b'] })).verdict;
}

test('a damaged HAR gives a whole workspace, or is refused by name and leaves nothing', async () => {
  const folder = await makeFolder();
  const [input, workspaceRoot] = [path.join(folder, 'a.har'), path.join(folder, 'workspace')];
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(damagedDocument({ log: { entries } }), async (har) => {
      await removeTree(workspaceRoot);
      await fs.writeFile(input, har);
      const outcome = await describeIntake(input, workspaceRoot);
      outcomes.add(outcome);
      expect([outcome, ...(await fs.readdir(folder))].join()).toMatch(
        /^(refused,a.har|green,a.har,workspace)$/,
      );
    }),
    fuzzing(60),
  );
  expect(outcomes.size).toBe(2);
});
