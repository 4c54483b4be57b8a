import fs from 'node:fs/promises';
import path from 'node:path';
import { OPTIONAL_STEPS } from '../engine/protocol/operations/restore.ts';
import { COUNTER_SCRIPT, counterPage } from './support/apps.ts';
import { expect, test } from './support/cockpit.ts';

const MARKUP = '<img src=x data-injected onerror=alert(1)>';

test('HTML in a donor’s file names and title stays text in every view', async ({
  cockpit,
  page,
}) => {
  test.skip(process.platform === 'win32', 'Windows allows no angle brackets in file names');
  const script = `${MARKUP}.js`;
  const title = MARKUP.replace('<', '&lt;');
  const donor = await cockpit.makeFolder({
    [`${MARKUP}.html`]: counterPage(encodeURI(script), title),
    [script]: `// ${MARKUP}\n${COUNTER_SCRIPT}`,
  });
  const workspace = await cockpit.makeFolder();
  const restored = await cockpit.drydock('restore', donor, workspace, `--skip=${OPTIONAL_STEPS}`);
  expect(restored.exitCode, restored.stdout).toBe(0);
  // With another heading in the candidate, parity quotes the donor's.
  const entry = path.join(workspace, 'index.html');
  await fs.writeFile(entry, (await fs.readFile(entry, 'utf8')).replaceAll(title, 'Other'));
  await cockpit.drydock('ledger', 'note', workspace, MARKUP);
  await cockpit.drydock('parity', workspace);
  const main = page.getByRole('main');

  for (const view of ['overview', 'ledger', 'parity']) {
    await cockpit.open(workspace, view);
    await expect(page).toHaveTitle(new RegExp(`^${view}`, 'i'));
    await expect(main).toContainText(MARKUP);
  }
  for (const item of await page.locator('.sidebar-views .nav-item').all()) {
    await item.click();
    await expect(item).toHaveAttribute('aria-current', 'page');
    await expect(main.locator('.state-loading')).toHaveCount(0);
    await expect(main).not.toContainText('This view could not be shown');
    await expect(page.locator('[data-injected]')).toHaveCount(0);
  }
});
