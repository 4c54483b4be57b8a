import fs from 'node:fs/promises';
import path from 'node:path';
import { COUNTER } from './support/apps.ts';
import { expect, expectAccessible, test } from './support/cockpit.ts';

test('a scan fills the board, and a check sorts it by need of attention', async ({
  cockpit,
  page,
}) => {
  const folder = await cockpit.makeFolder({ 'old/handoff.json': '{}', 'torn/.lab/lab.json': '{' });
  const workspace = await cockpit.makeWorkspace(COUNTER);
  for (const name of ['broken', 'sound']) {
    await fs.cp(workspace, path.join(folder, name), { recursive: true });
  }
  await cockpit.writeFiles(folder, { 'broken/src/app.js': 'let = ;', 'sound/returns/a.zip': 'PK' });

  await page.getByRole('button', { name: 'Scan a folder' }).click();
  await page.getByLabel('Path').fill(folder);
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Choose' }).click();
  const rows = page.getByRole('table', { name: 'Workspaces' }).locator('tbody tr');
  await expect(rows).toHaveText([
    /old.*v3 layout.*drydock restore/s,
    /torn.*Damaged.*lab\.json is not valid JSON/s,
    /sound.*1 return/s,
    /broken.*Needs a check/s,
  ]);

  await page.getByRole('button', { name: 'Check all' }).click();
  await expect(rows.first()).toContainText(/broken.*Failing.*Verify: Red/s);
  await expect(rows.last()).toContainText(/sound.*Parity: Green.*of functions ran/s);
  await expectAccessible(page);

  await page.getByRole('button', { name: 'Take old off the board' }).click();
  await expect(rows).toHaveCount(3);
  await rows.first().press('Enter');
  await expect(page.getByRole('heading', { name: 'Verify is red' })).toBeVisible();
});
