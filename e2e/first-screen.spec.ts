import { expect, expectAccessible, test } from './support/cockpit.ts';

test('a restore shows a donor that did not start before its long work', async ({
  cockpit,
  page,
}) => {
  const donor = await cockpit.makeFolder({
    'index.html': '<h1>Loading…</h1><script>fetch("/api/orders")</script>',
  });
  await expect(page.getByRole('heading', { name: 'Get your source back' })).toBeVisible();
  await page.keyboard.press('ControlOrMeta+n');
  await page.getByLabel('Deployed app').fill(donor);
  await page.getByRole('dialog').getByRole('button', { name: 'Restore', exact: true }).click();

  const heading = page.getByRole('heading', { name: 'The donor did not start' });
  await expect(heading).toBeVisible({ timeout: 60_000 });
  await expect(page.getByRole('heading', { name: 'Restoring' })).toBeVisible();
  await expect(page.getByRole('img', { name: 'The donor’s first screen' })).toBeVisible();
  await expect(page.locator('.overview-first-screen')).toContainText('/api/orders answered 404');
  await expectAccessible(page);
});
