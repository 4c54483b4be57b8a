import fs from 'node:fs/promises';
import path from 'node:path';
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
