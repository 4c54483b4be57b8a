import { expect, expectAccessible, test } from './support/cockpit.ts';

test('lists issues by file, tells new from known, and opens the code', async ({
  cockpit,
  page,
}) => {
  const workspace = await cockpit.makeWorkspace({ files: { 'src/old.js': 'forgotten();\n' } });
  await cockpit.open(workspace, 'checks');
  const issues = page.getByRole('listbox', { name: 'Issues' });
  await expect(issues).toContainText('forgotten is not defined');

  await page.getByRole('button', { name: 'Save as baseline' }).click();
  await page.getByRole('switch', { name: 'New since baseline' }).check();
  await expect(page.getByText('Nothing new since the baseline')).toBeVisible();

  await cockpit.writeFiles(workspace, {
    'src/old.js': '\n\nforgotten();\n',
    'src/huge.js': `var data = "${'x'.repeat(5_000_000)}"; var brokenB64 = "not*base64";`,
  });
  await issues.getByRole('option', { name: /brokenB64 is not valid base64/ }).click();
  await expect(issues).not.toContainText('forgotten');
  await expect(page.locator('.code-place')).toBeInViewport();
  await expect(page.locator('.cm-content')).toContainText('not*base64');
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Ledger integrity' }).click();
  await expect(page.getByText('The ledger is whole')).toBeVisible();
});
