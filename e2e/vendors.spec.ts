import fs from 'node:fs/promises';
import path from 'node:path';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { expect, expectAccessible, test } from './support/cockpit.ts';

test('names a library, shows its votes, takes it out and undoes that', async ({
  cockpit,
  page,
}) => {
  const three = path.join(PACKAGE_ROOT, 'node_modules/three/build/three.core.min.js');
  const library = await fs.readFile(three, 'utf8');
  const app = `${library}\ndocument.body.append('Ahoy');\n`;
  const html = (src: string) => `<!doctype html><body><script type="module" src="${src}"></script>`;
  const workspace = await cockpit.makeWorkspace({
    donor: { 'index.html': html('app.js'), 'app.js': app },
    files: { 'index.html': html('/src/app.js'), 'src/app.js': app },
  });
  const votes = await cockpit.makeFolder({
    'a.json': '{ "t": "REVISION" }',
    'b.json': '{ "t": "REVISION" }',
    'c.json': '{ "t": "VERSION" }',
  });
  await cockpit.drydock('vendor', 'map', 'consensus', workspace, votes, '--vendor=three');
  await cockpit.open(workspace, 'vendors');

  const libraries = page.getByRole('table', { name: 'Libraries' });
  await expect(libraries.getByRole('row', { name: /^three 0\.180\.0 MIT app\.js/ })).toBeVisible();
  await expect(page.getByRole('row', { name: /^t REVISION.*67%/ })).toBeVisible();
  await page.getByText('Disagreements').click();
  await expect(page.getByRole('row', { name: /REVISION a, b VERSION c/ })).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('button', { name: 'Export CycloneDX' }).click();
  await expect(page.getByText(/Listed \d packages? as CycloneDX/)).toBeVisible();

  await page.getByRole('button', { name: 'Take libraries out…' }).click();
  await expect(page.getByRole('dialog')).toContainText('Move three out of app.js');
  await page.getByRole('button', { name: 'Apply through the gate' }).click();
  await expect(libraries).toContainText('Moved to src/vendor/', { timeout: 120_000 });

  await page.getByRole('button', { name: 'Undo' }).click();
  await expect(libraries).not.toContainText('Moved');
  expect(await fs.readFile(path.join(workspace, 'src/app.js'), 'utf8')).toBe(app);
});
