import fs from 'node:fs/promises';
import { beforeAll, expect, test } from 'vitest';
import { listFiles, removeTree } from '../../support/files.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { LAYOUT, workspacePath } from '../../workspace/layout.ts';
import { withStagedCandidate } from '../../workspace/staging.ts';
import { checkParity } from './run.ts';

const SCRIPT = 'function unused() { return 1; }\n(() => (document.title = "Same"))();';
const HARMLESS = SCRIPT.replace('return 1', 'return 2');
const HARMFUL = SCRIPT.replace('Same', 'Other');

let workspace;
beforeAll(async () => {
  workspace = await seedApp(tinyApp(SCRIPT));
});

const cache = (...parts) => workspacePath(workspace, LAYOUT.cache, ...parts);

async function judge(script) {
  const { verdict, reason, states, coverage, scenarios } = await withStagedCandidate(
    workspace,
    new Map([['src/app.js', script]]),
    (staged) => checkParity(staged),
  );
  return {
    findings: { verdict, reason, states, coverage },
    wasCached: scenarios[0].donorWasCached,
  };
}

test.each([
  ['green', HARMLESS],
  ['red', HARMFUL],
])('a %s report is the same from the caches as without them', async (verdict, script) => {
  await removeTree(cache());
  const cold = await judge(script);
  expect(cold).toMatchObject({ wasCached: false, findings: { verdict } });
  expect(await listFiles(cache('analyses'))).not.toEqual([]);
  expect(await judge(script)).toEqual({ ...cold, wasCached: true });
});

test('caches that are cut short are made again', async () => {
  const { findings } = await judge(HARMLESS);
  expect(findings.coverage.changedNotRunCount).toBe(1);
  for (const file of await listFiles(cache())) {
    await fs.truncate(cache(file), (await fs.stat(cache(file))).size >> 1);
  }
  expect(await judge(HARMLESS)).toEqual({ findings, wasCached: false });
});
