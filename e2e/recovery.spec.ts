import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, expectAccessible, test } from './support/cockpit.ts';

const mapOf = (files: Record<string, string>) =>
  JSON.stringify({
    version: 3,
    mappings: '',
    sources: Object.keys(files),
    sourcesContent: Object.values(files),
  });

test('recovers, compares a conflict, and promotes a chosen file', async ({ cockpit, page }) => {
  const workspace = await cockpit.makeWorkspace({
    donor: {
      'index.html': '<script src="a.js"></script>',
      'a.js': '//# sourceMappingURL=a.js.map',
      'a.js.map': mapOf({
        'src/score.js': 'export const score = 1;\n',
        'node_modules/tiny/index.js': '',
      }),
      'b.js.map': mapOf({ 'src/score.js': 'export const score = 2;\n' }),
    },
  });
  await cockpit.open(workspace, 'recovery');
  await page.getByRole('button', { name: 'Recover sources' }).click();
  await expect(page.getByRole('table', { name: 'Bundles' })).toContainText('2 files recovered');
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Conflicts' }).click();
  await expect(page.locator('.diff')).toContainText('score = 2');
  await page.getByRole('tab', { name: 'Packages' }).click();
  await expect(page.getByRole('table', { name: 'Packages' })).toContainText('tiny');

  await page.getByRole('tab', { name: 'Files' }).click();
  await page.getByRole('treeitem', { name: 'score.js' }).click();
  await expect(page.locator('.cm-content')).toContainText('score = 1');
  await page.keyboard.press('Space');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Promote 1…' }).click();
  await page.getByRole('button', { name: 'Promote 1 file' }).click();
  await expect(page.getByRole('treeitem', { name: 'score.js' })).toContainText('In src');
  expect(await fs.readFile(path.join(workspace, 'src/score.js'), 'utf8')).toBe(
    'export const score = 1;\n',
  );
});
