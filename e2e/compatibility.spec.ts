import { expect, expectAccessible, test } from './support/cockpit.ts';

test('explains each floor, and where the candidate raises it', async ({ cockpit, page }) => {
  const app = 'const name = user?.name;\nif (navigator.share) navigator.share({ name });\n';
  const workspace = await cockpit.makeWorkspace({
    donor: { 'index.html': '<script src="app.js"></script>', 'app.js': app },
    files: { 'src/app.js': `${app}const copy = structuredClone(user);\ntags.union(copy);\n` },
  });
  await cockpit.open(workspace, 'compatibility');

  const floors = page.getByRole('table', { name: 'Browser floors' });
  await expect(floors.getByRole('row', { name: /^Chrome 98 Feb 2022 122 Exact/ })).toBeVisible();
  await floors.getByRole('row', { name: /^Firefox 94/ }).press('Enter');
  const cause = page.getByRole('row', { name: /^structuredClone/ });
  await expect(cause.getByRole('cell').last()).toHaveText('74 Mar 2020');
  await expect(cause.getByRole('link')).toHaveAttribute(
    'href',
    /developer\.mozilla\.org.*structuredClone/,
  );
  const doubts = page.getByRole('table', { name: 'Features that may raise the floor' });
  await expect(doubts.getByRole('row', { name: /^Set\.union Possible.* 127/ })).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Guarded' }).click();
  await expect(page.getByRole('row', { name: /Navigator\.share/ })).toContainText('Tested for');

  await page.getByRole('tab', { name: 'Donor and candidate' }).click();
  await expect(page.getByRole('row', { name: /^Chrome 80.* 98.*Needs newer/ })).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'app.js:3' }).click();
  await expect(page.locator('.cm-content')).toContainText('structuredClone(user)');
});
