import fs from 'node:fs/promises';
import path from 'node:path';
import { COUNTER, COUNTER_SCRIPT } from './support/apps.ts';
import { expect, expectAccessible, test } from './support/cockpit.ts';

test('a recorded click catches a fault, and the view leads to it', async ({ cockpit, page }) => {
  const workspace = await cockpit.makeWorkspace(COUNTER);
  const header = page.locator('.page-header');
  await cockpit.open(workspace, 'parity');
  await expect(page.getByText('Nothing has been compared yet')).toBeVisible();

  await page.getByRole('button', { name: 'Record' }).click();
  await page.getByRole('application').click();
  await expect(page.getByRole('list', { name: 'Recorded steps' })).toContainText('Click “Count 0”');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Save and run parity' }).click();
  await expect(header).toContainText('Green');

  const file = path.join(workspace, '.lab/scenarios/recorded.json');
  const scenario = JSON.parse(await fs.readFile(file, 'utf8'));
  await cockpit.writeFiles(workspace, {
    'src/app.js': COUNTER_SCRIPT.replace('+= 1', '+= 2'),
    '.lab/scenarios/recorded.json': JSON.stringify({
      ...scenario,
      masks: [[0, 0, 90, 20]],
      tolerance: { pixels: 3 },
    }),
  });
  await expect(header).toContainText('Out of date, was green');

  await page.getByRole('button', { name: 'Run parity' }).click();
  await expect(page.getByRole('alert')).toContainText(
    'First difference: recorded › 1. Click “Count 0”',
  );
  await expect(page.getByRole('option', { selected: true })).toContainText('Click');
  await expect(
    page.getByText('recorded: masks 90×20 at (0, 0); 3 pixels may differ.'),
  ).toBeVisible();
  const snapshot = page.getByRole('listitem').filter({ hasText: 'Page snapshot' });
  await expect(snapshot).toContainText(
    /Only in the donor.*Count 1.*Only in the candidate.*Count 2/s,
  );
  await page.getByRole('radio', { name: 'Difference' }).click();
  await expect(page.getByRole('img', { name: 'Difference' })).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Coverage' }).click();
  await page.getByRole('button', { name: 'src/app.js', exact: true }).click();
  await expect(page.getByRole('region', { name: 'Code' })).toContainText('count += 2');
  await expectAccessible(page);
});

test('the search finds what no scenario shows, and its steps can be kept', async ({
  cockpit,
  page,
}) => {
  const workspace = await cockpit.seedWorkspace(COUNTER.donor);
  await cockpit.writeFiles(workspace, { 'src/app.js': COUNTER_SCRIPT.replace('+= 1', '+= 2') });
  await cockpit.open(workspace, 'parity');
  await page.getByRole('button', { name: 'Run parity' }).click();
  await page.getByRole('button', { name: 'Search for a difference' }).click();
  await expect(page.getByRole('alert')).toContainText(/The search found a difference.*Count 2/);
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Keep as a scenario' }).click();
  await expect(page.getByRole('button', { name: 'Kept as a scenario' })).toBeDisabled();
});
