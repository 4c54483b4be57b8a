import fs from 'node:fs/promises';
import path from 'node:path';
import { writeZip } from '../engine/support/zip.ts';
import { expect, expectAccessible, test } from './support/cockpit.ts';

const files = {
  'src/a.js': 'function a(e) { return e < 1; }\n',
  'src/b.js': 'function b(t) { return t; }\n',
};

test('a hotspot opens its code, and a round fills the queue', async ({ cockpit, page }) => {
  const workspace = await cockpit.makeWorkspace({ files });
  await cockpit.open(workspace, 'progress');
  await page.getByRole('button', { name: 'src/b.js:1:1' }).click();
  await expect(page.locator('.cm-content')).toContainText('function b(t)');
  await expectAccessible(page);

  await cockpit.open(workspace, 'briefs');
  await page.getByRole('button', { name: 'Start a round' }).click();
  await page.getByRole('listbox', { name: 'Briefs' }).press('ArrowDown');
  await expect(page.getByRole('table', { name: 'Symbol cards' })).toContainText('function b(t)');
  await expectAccessible(page);
});

test('a dropped zip is reviewed and rejected from the keyboard', async ({ cockpit, page }) => {
  const workspace = await cockpit.makeWorkspace({ files });
  const zip = path.join(await cockpit.makeFolder(), 'work.zip');
  const many = Array.from({ length: 300 }, (_, index) => [`src/styles/${index}.css`, ''] as const);
  await writeZip(zip, [
    ['src/a.js', 'function isSmall(size) { return size > 1; }\n'],
    ['src/b.js', 'function same(thing) { return thing; }\n'],
    ['tools/notes.txt', ''],
    ...many,
  ]);
  await cockpit.open(workspace, 'merges');
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], 'work.zip'));
      return transfer;
    },
    [...(await fs.readFile(zip))],
  );
  await page
    .getByRole('button', { name: /Drop returned zips/ })
    .dispatchEvent('drop', { dataTransfer });

  await expect(page.getByRole('button', { name: 'Accept 302 files…' })).toBeVisible();
  expect(await page.getByRole('treeitem').count()).toBeLessThan(80);
  await page.getByRole('tree').press('End');
  await expect(page.getByText('names and formatting only')).toBeVisible();
  await page.keyboard.press('k');
  await expect(page.getByRole('region', { name: /What to read/ })).toContainText(
    'e < 1 became size > 1',
  );
  await page.keyboard.press('x');
  await expect(page.getByRole('button', { name: 'Accept 301 files…' })).toBeVisible();
  await expectAccessible(page);

  await page.keyboard.press('2');
  await expect(page.getByRole('row', { name: /tools\/notes\.txt/ })).toContainText(
    'belongs to the operator',
  );
  await page.keyboard.press('r');
  await page.getByLabel('Note').fill('The comparison is flipped');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('alert').getByText('The comparison is flipped')).toBeVisible();
});
