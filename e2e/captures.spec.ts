import { FRAGMENT, WGSL, glPage, gpuPage } from '../engine/testing/gl-apps.ts';
import { expect, expectAccessible, test } from './support/cockpit.ts';

const MARKUP = '<img src=x onerror="document.title=1"></script>';

function app(hidden: number) {
  return glPage(
    `const { draw } = setUp(canvas); draw(0.25); draw(1, ${hidden});`,
    `// ${MARKUP}\n${FRAGMENT}`,
  );
}

test('captures with consent, shows the frame, and compares two captures', async ({
  cockpit,
  page,
}) => {
  const workspace = await cockpit.makeWorkspace({
    donor: { 'index.html': app(2) },
    files: { 'index.html': app(3) },
  });
  const runs = page.getByRole('listbox', { name: 'Captures' }).getByRole('option');
  await cockpit.open(workspace, 'captures');
  await expect(page.getByText('No captures yet')).toBeVisible();

  await page.getByRole('button', { name: 'New capture' }).click();
  await page.getByRole('radio', { name: 'Donor' }).click();
  await page.getByLabel('Sample buffers').check();
  await page.getByRole('button', { name: 'Continue' }).click();
  await expect(page.getByLabel('Bundle hash')).toHaveValue(/^sha256:/);
  await expect(page.getByRole('button', { name: 'Sign and capture' })).toBeDisabled();
  await page.getByLabel('I am allowed').check();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Sign and capture' }).click();
  await expect(runs).toContainText('Attested');

  await expect(page.getByRole('img', { name: 'After this draw' })).toBeVisible();
  await page.getByRole('slider', { name: 'Draw' }).press('ArrowLeft');
  await expect(page.getByRole('row', { name: 'colour' })).toContainText('0.25, 0.5, 0, 1');
  await page.getByLabel('Search commands').fill('unseen 2');
  await expect(page.getByRole('listbox', { name: 'Commands' }).getByRole('option')).toContainText([
    'drawArrays',
    'uniform1f(unseen, 2)',
  ]);
  await page.getByRole('tab', { name: 'Fragment' }).click();
  await expect(page.getByText(MARKUP)).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Stack' }).click();
  await expect(page.getByRole('list', { name: 'Call stack' })).toContainText(
    'asl/donor/index.html:',
  );

  await page.getByRole('tab', { name: 'Buffers' }).click();
  await page.getByLabel('Show as').selectOption('float32');
  await expect(page.getByText('-0.8125')).toBeVisible();

  await cockpit.drydock('spector', 'capture', workspace, '--state=opened');
  await expect(runs).toHaveCount(2);
  await page.getByLabel('Compare with').selectOption({ index: 1 });
  await expect(page.getByRole('row', { name: 'uniform unseen' })).toContainText(/3\s*2/);
  await expectAccessible(page);
});

test('shows a WebGPU frame, and the log of a shader that does not compile', async ({
  cockpit,
  page,
}) => {
  const broken = `device.createShaderModule({ code: ${JSON.stringify(WGSL.replace('look.colour', 'nope'))} });`;
  const workspace = await cockpit.makeWorkspace({
    donor: { 'index.html': gpuPage(`draw(); ${broken}`) },
  });
  await cockpit.drydock('spector', 'capture', workspace, '--state=opened', '--donor', '--pictures');
  await cockpit.open(workspace, 'captures');
  await expect(page.getByRole('img', { name: 'At the end of its pass' })).toBeVisible();
  await page.getByRole('tab', { name: 'Images' }).click();
  await expect(page.getByRole('figure', { name: 'image' })).toContainText(
    'A picture needs consent',
  );
  await page.getByRole('tab', { name: 'Passes' }).click();
  await expect(page.getByText('clear to 0, 0, 1, 1')).toBeVisible();
  await page.getByRole('tab', { name: 'Errors' }).click();
  await expect(page.getByText(/^ERROR: 9:.*nope/)).toBeVisible();
  await expectAccessible(page);
});
