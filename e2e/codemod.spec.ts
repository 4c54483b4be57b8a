import fs from 'node:fs/promises';
import path from 'node:path';
import { serveModel } from '../engine/testing/model-server.ts';
import { expect, expectAccessible, test } from './support/cockpit.ts';

const app = {
  'index.html': '<!doctype html><body><script type="module" src="./main.js"></script>',
  'main.js': 'const a = 2;\nfunction unused() {}\ndocument.body.append(a);\n',
};

test('previews, applies and undoes a rename, and previews dead code', async ({ cockpit, page }) => {
  const workspace = await cockpit.seedWorkspace(app);
  const readMain = () => fs.readFile(path.join(workspace, 'src/main.js'), 'utf8');
  await cockpit.open(workspace, 'codemod');
  await page.getByLabel('Current name').fill('a');
  await page.keyboard.press('Enter');
  await page.getByLabel('New name').fill('count');
  await page.keyboard.press('Enter');
  await expect(page.getByText('+const count = 2;')).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('button', { name: 'Rename', exact: true }).click();
  await expect(page.getByText('Rename a to count: the gate is green.')).toBeVisible({
    timeout: 90_000,
  });
  expect(await readMain()).toContain('append(count)');
  await page.getByRole('main').getByRole('button', { name: 'Undo', exact: true }).click();
  await expect(page.getByText('Rename a to count was undone.')).toBeVisible();
  expect(await readMain()).toBe(app['main.js']);

  await page.getByText('Dead code', { exact: true }).click();
  await page.getByRole('button', { name: 'Preview' }).click();
  await expect(page.getByRole('cell', { name: 'unused' })).toBeVisible();
});

test('says how much code goes where, and sends it only after consent', async ({
  cockpit,
  page,
}) => {
  using server = await serveModel(() => '{"names": {"a__1": "count"}}');
  const workspace = await cockpit.seedWorkspace(app);
  await cockpit.open(workspace, 'codemod');
  await page.getByText('Model names', { exact: true }).click();
  await page.getByLabel('Model', { exact: true }).fill('compatible/stub');
  await page.getByLabel('Endpoint').fill(server.baseUrl);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toContainText(server.baseUrl);
  await expect(page.getByRole('dialog')).toContainText('from 1 file, in 1 request');
  await expectAccessible(page);
  await expect(page.getByRole('dialog').getByRole('button', { name: 'Cancel' })).toBeFocused();
  expect(server.heard).toEqual([]);

  await page.getByRole('button', { name: 'Send and name' }).click();
  await expect(
    page.getByText('Named 1 binding from compatible/stub: the gate is green.'),
  ).toBeVisible({ timeout: 90_000 });
  await page.getByRole('button', { name: 'Open the ledger' }).click();
  await expect(page.getByTitle('The agent that made it')).toContainText('compatible/stub');
});
