import fs from 'node:fs/promises';
import path from 'node:path';
import { COUNTER, COUNTER_SCRIPT } from './support/apps.ts';
import { expect, expectAccessible, test } from './support/cockpit.ts';

test('shows where code parts from the donor, signs one change and takes another back', async ({
  cockpit,
  page,
}) => {
  const script = `${COUNTER_SCRIPT}window.allows = function allows(qty) {\n  return qty > 10;\n};\n`;
  const donor = { ...COUNTER.donor, 'app.js': script, 'app.css': '.legal { color: gray; }\n' };
  const workspace = await cockpit.seedWorkspace(donor);
  await cockpit.open(workspace);
  const evidence = page.getByRole('region', { name: 'Evidence' });
  await expect(evidence).toContainText('2 of 2 functions match the donor');

  const read = (file: string) => fs.readFile(path.join(workspace, file), 'utf8');
  const restored = await read('src/app.js');
  await page.getByRole('button', { name: 'Open Match' }).click();
  await cockpit.writeFiles(workspace, {
    'src/app.js': restored.replace('> 10', '> 11'),
    'src/app.css': '.legal { color: black; }\n',
  });
  await expect(page.getByText('The files have changed since the last match')).toBeVisible();
  await page.getByRole('button', { name: 'Run match' }).click();
  await expect(evidence).toContainText('1 of 2 functions match the donor');

  const units = page.getByRole('listbox', { name: 'Not proved' });
  const partingIn = (name: string) =>
    page.getByRole('region', { name, exact: true }).locator('.code-line');
  await units.press('End');
  await expect(partingIn('Donor')).toContainText('qty > 10');
  await expect(partingIn('Candidate')).toContainText('qty > 11');
  await expect(page.getByRole('button', { name: /^src\/app\.js:8:/ })).toBeVisible();
  await page.getByRole('button', { name: 'Run old against new' }).click();
  await expect(page.getByRole('region', { name: 'Unit' })).toContainText('qty = 11');
  await expectAccessible(page);

  await units.press('Home');
  await page.getByRole('button', { name: 'Accept…' }).click();
  await page.keyboard.type('Gray was too <b>faint</b>');
  await page.keyboard.press('Enter');
  await expect(units.getByRole('option')).toHaveCount(1);
  await page.getByRole('tab', { name: 'Accepted' }).click();
  await expect(page.getByRole('region', { name: 'Unit' })).toContainText('too <b>faint</b>');

  await page.getByRole('button', { name: 'Take back…' }).click();
  await expect(page.getByRole('dialog')).toContainText('return qty > 11');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Take back in 1 file' }).click();
  await expect(evidence).toContainText('2 of 2 functions match the donor');
  expect(await read('src/app.js')).toBe(restored);
  expect(await read('src/app.css')).toContain('black');
});
