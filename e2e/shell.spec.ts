import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, expectAccessible, test } from './support/cockpit.ts';
import { killEngineDuringJob, startStuckRestore } from './support/engine.ts';

test('a job can be cancelled, and a killed engine is explained and replaced', async ({
  cockpit,
  page,
}) => {
  await startStuckRestore(cockpit);
  await page.getByRole('button', { name: '1 job' }).click();
  const jobs = page.getByRole('region', { name: 'Jobs' });
  await jobs.getByRole('button', { name: 'Cancel' }).click();
  await expect(jobs).toContainText('Cancelled');

  await killEngineDuringJob(cockpit);
  await expectAccessible(page);
  await cockpit.open(await cockpit.makeWorkspace());
  await expect(page.getByRole('heading', { name: 'Finish the restore' })).toBeVisible();
});

test('the palette, history, notes, and changes from the command line', async ({
  cockpit,
  page,
}) => {
  const workspace = await cockpit.makeWorkspace();
  await cockpit.open(workspace);
  await expect(page.getByRole('heading', { name: 'Finish the restore' })).toBeVisible();
  await page.keyboard.press('ControlOrMeta+k');
  await page.keyboard.type('note');
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await page.getByLabel('Text').fill("It's the menu");
  await expect(page.getByRole('dialog')).toContainText(
    `drydock ledger note '${workspace}' 'It'\\''s the menu'`,
  );
  await page.getByRole('button', { name: 'Add to the ledger' }).click();
  await expect(page.getByRole('region', { name: 'Entry' })).toContainText("It's the menu");

  await cockpit.drydock('ledger', 'note', workspace, 'From a terminal');
  const entries = page.getByRole('listbox', { name: 'Ledger entries' }).getByRole('option');
  await expect(entries.first()).toContainText('From a terminal');
  await page.getByLabel('Search the ledger').fill('terminal');
  await expect(entries).toHaveCount(1);

  await page.getByRole('button', { name: 'Overview' }).click();
  await page.keyboard.press('ControlOrMeta+[');
  await expect(page.getByLabel('Search the ledger')).toHaveValue('terminal');
});

test('a dropped file reaches the engine, and is offered for restore', async ({ page }) => {
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['{"log":{}}'], 'my síte.har'));
    return transfer;
  });
  await page.locator('main').dispatchEvent('drop', { dataTransfer });
  await expect(page.getByLabel('New workspace')).toHaveValue(/workspaces.my síte$/);
  const uploaded = await page.getByLabel('Deployed app').inputValue();
  expect(path.basename(uploaded)).toBe('my síte.har');
  expect(await fs.readFile(uploaded, 'utf8')).toBe('{"log":{}}');
  await expectAccessible(page);
});
