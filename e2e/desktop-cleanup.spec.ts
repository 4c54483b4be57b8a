import path from 'node:path';
import { planSeed } from '../engine/workflows/restore/seed/seed.ts';
import { exists } from '../engine/support/files.ts';
import { writeEdits } from '../engine/workspace/edits.ts';
import { openWorkspace } from '../engine/workspace/open.ts';
import { hashCandidate } from '../engine/workspace/tree.ts';
import { expect, expectAccessible, test } from './support/cockpit.ts';

const code = (name: string, first: string, second: string) =>
  `function ${name}(${first}, ${second}) {\n  return ${first} < ${second} ? ${first} : ${second};\n}\n` +
  `document.querySelector('p').textContent = ${name}(2, 5);\n`;

test('pack, edit, return, review, accept, and undo', async ({ cockpit, page }) => {
  const root = await cockpit.makeWorkspace({
    donor: {
      'index.html': '<p></p><script type="module" src="app.js"></script>',
      'app.js': code('a', 'e', 't'),
    },
  });
  const workspace = await openWorkspace(root);
  await writeEdits(root, await planSeed(workspace));
  const original = await hashCandidate(workspace);
  const points = page.getByRole('group', { name: 'Mangled names over time' }).getByRole('button');

  await test.step('pack a hotspot', async () => {
    await cockpit.open(root, 'progress');
    await page.getByRole('button', { name: 'Record a snapshot' }).click();
    await expect(points).toHaveAccessibleName('3: Snapshot');
    await page.getByRole('button', { name: 'Make a brief of a' }).click();
    await expect(page.getByRole('table', { name: 'Symbol cards' }).getByRole('row')).toHaveCount(4);
    await page.getByRole('button', { name: 'Pack…' }).click();
    await page.getByRole('button', { name: 'Make the pack' }).click();
  });

  await test.step('edit it, and return it', async () => {
    const folder = await page.locator('main .notice code').innerText();
    await cockpit.writeFiles(folder, {
      'candidate/src/app.js': code('smaller', 'first', 'second'),
    });
    await page.getByRole('button', { name: 'Return my edits' }).click();
  });

  await test.step('review and accept from the keyboard', async () => {
    await expect(page.getByText('names and formatting only')).toBeVisible();
    await expect(page.getByLabel('Returned')).toContainText('function smaller(first, second)');
    await page.keyboard.press('a');
    await expect(page.getByRole('dialog')).toBeVisible();
    await page.keyboard.press('Enter');
    await expect(page.getByText('Merged. The gate is green.')).toBeVisible();
    expect(await hashCandidate(workspace)).not.toBe(original);
    await page.keyboard.press('3');
    await expect(page.getByRole('img', { name: 'With the return, at opened' })).toBeVisible();
  });

  await test.step('the chart and the ledger move', async () => {
    await cockpit.open(root, 'progress');
    await expect(points.last()).toHaveAccessibleName(/^0: Merged .*-return\.zip/);
    await expectAccessible(page);
    await points.last().click();
    await expect(page.getByRole('heading', { name: /^Merged .*-return\.zip/ })).toBeVisible();
    await expect(page.getByRole('option', { name: /Edited src\/app\.js/ })).toBeVisible();
  });

  await test.step('undo gives the same bytes', async () => {
    await cockpit.open(root, 'merges');
    await page.getByRole('row', { name: /Applied/ }).press('Enter');
    await expect(page.getByRole('button', { name: 'Undo…' })).toBeEnabled();
    await page.keyboard.press('u');
    await page.getByRole('dialog').getByRole('button', { name: 'Undo' }).press('Enter');
    await expect(page.getByText('Undone', { exact: true })).toBeVisible();
    expect(await hashCandidate(workspace)).toBe(original);
    expect(await exists(path.join(root, 'cleanup-progress.json'))).toBe(false);
    await cockpit.open(root, 'progress');
    await expect(points.last()).toHaveAccessibleName(/^3: Undo/);
  });
});
