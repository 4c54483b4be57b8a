import { expect, expectAccessible, test } from './support/cockpit.ts';

test('welcome → restore the sample → ledger → parity', async ({ page }) => {
  const views = page.getByRole('navigation', { name: 'Views' });
  await expect(page.getByRole('heading', { name: 'Get your source back' })).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('button', { name: 'Try the sample' }).click();
  await expect(page.getByRole('heading', { name: 'Restoring' })).toBeVisible();
  const firstFile = page.getByRole('heading', { name: 'Readable already' });
  await expect(firstFile).toBeVisible({ timeout: 540_000 });
  await expect(page.getByText(/minutes? left/)).toBeVisible();
  await expectAccessible(page);
  await expect(page.getByRole('heading', { name: 'Restoring' })).toBeHidden({ timeout: 540_000 });
  await expect(page.getByRole('region', { name: 'Summary' })).toContainText(
    'behaved like the original',
  );
  const parity = page
    .getByRole('region', { name: 'Verdicts' })
    .getByRole('button', { name: /^Parity/ });
  await expect(parity).toContainText('Green');
  await expect(parity).toContainText(/\d+% of functions ran/);
  await expect(page.getByRole('listitem').filter({ hasText: /^Unminify/ })).toContainText('Kept');
  await expectAccessible(page);

  await views.getByRole('button', { name: 'Ledger' }).click();
  await page.getByRole('tab', { name: /^Seed/ }).click();
  await page.getByLabel('Kind').selectOption('Changes');
  await page
    .getByRole('listbox', { name: 'Ledger entries' })
    .getByRole('option', { name: /Vite project/ })
    .last()
    .click();
  await expect(page.getByRole('table', { name: 'Changed files' })).toContainText('index.html');
  await expectAccessible(page);

  await views.getByRole('button', { name: 'Parity' }).click();
  await expect(page.locator('.page-header')).toContainText('Green');
  await expect(page.getByText('no masks, no tolerance')).toBeVisible();
  await expect(page.getByRole('img', { name: 'Candidate' })).toHaveJSProperty('naturalWidth', 1024);
  await page.getByRole('listbox', { name: 'States' }).press('ArrowRight');
  await expect(page.getByRole('option').nth(1)).toHaveAttribute('aria-selected', 'true');
  await page.getByRole('radio', { name: 'Slider' }).click();
  await page.getByRole('slider').press('ArrowLeft');
  await expect(page.getByRole('slider')).toHaveValue('49');
  await expectAccessible(page);
});
