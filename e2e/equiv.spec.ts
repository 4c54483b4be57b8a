import { expect, expectAccessible, test } from './support/cockpit.ts';

const APP = 'function double(n) { return n * 2; }\ndouble(21);\n';

test('characterizes the donor, and shows a failed call with both values', async ({
  cockpit,
  page,
}) => {
  const workspace = await cockpit.makeWorkspace({
    donor: { 'index.html': '<script src="app.js"></script>', 'app.js': APP },
    files: { 'src/app.js': APP.replace('n * 2', 'n * 3') },
  });
  await cockpit.open(workspace, 'checks');
  await page.getByRole('tab', { name: 'Equiv' }).click();
  await expect(page.getByRole('heading', { name: 'No equiv result yet' })).toBeVisible();
  await page.getByRole('button', { name: 'Characterize' }).click();
  const cells = page.getByRole('table', { name: 'Failed calls' }).getByRole('cell');
  await expect(cells).toHaveText(['double(21)', '42', '63', 'app.js:1']);
  await page.getByRole('button', { name: 'Emit baseline' }).click();
  await expect(page.getByText('1 of 1 symbol preserved')).toBeVisible();
  await expectAccessible(page);
});
