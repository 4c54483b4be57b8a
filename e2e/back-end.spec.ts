import fs from 'node:fs/promises';
import path from 'node:path';
import { OPTIONAL_STEPS } from '../engine/protocol/operations/restore.ts';
import { expect, expectAccessible, test } from './support/cockpit.ts';

const entry = (url, mimeType, text) => ({
  request: { method: 'GET', url },
  response: { status: 200, content: { mimeType, text } },
});

const ENTRIES = [
  entry('https://login.example/authorize', 'text/html', '<input type="password">'),
  entry('https://shop.example/', 'text/html', '<h1>Shop</h1><script src="/app.js"></script>'),
  entry(
    'https://shop.example/app.js',
    'text/javascript',
    'fetch("/api/me");fetch("/api/cart");onclick=()=>import("./pay.js")',
  ),
  entry('https://shop.example/api/me', 'application/json', '{"name":"Odile"}'),
];

test('a recording shows its pages, its gaps and what had no answer', async ({ cockpit, page }) => {
  const folder = await cockpit.makeFolder({
    'visit.har': JSON.stringify({ log: { entries: ENTRIES } }),
  });
  const workspace = await cockpit.makeFolder();
  await cockpit.drydock(
    'restore',
    path.join(folder, 'visit.har'),
    workspace,
    `--skip=${OPTIONAL_STEPS}`,
  );

  await cockpit.open(workspace, 'parity');
  await page.getByRole('tab', { name: 'Unanswered' }).click();
  await expect(page.getByRole('row', { name: 'GET /api/cart' })).toContainText('The back end');

  await cockpit.open(workspace);
  await expect(page.getByText('pay.js, which the recording lacks').first()).toBeVisible();
  await page.getByText('Answers to 2 requests').click();
  await expect(page.getByRole('row', { name: 'GET /api/me' })).toContainText('200');
  await expectAccessible(page);

  await page.getByRole('button', { name: 'Take another page…' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel("The app's page").selectOption('https://login.example/authorize');
  await expect(dialog).toContainText(/--app.'?https:\/\/login\.example/);
  await dialog.getByLabel('Deployed app').fill('https://shop.example/');
  await dialog.getByLabel('Open a window first').check();
  await expect(dialog).toContainText('--sign-in');
  await expect(dialog).not.toContainText('--app');
});

test('the answers in an older workspace are moved from its Overview', async ({ cockpit, page }) => {
  const donor = { 'index.html': '<p>Shop</p>', 'api/me.json': '{"name":"Odile"}' };
  const workspace = await cockpit.makeWorkspace({ donor });
  const lab = JSON.parse(await fs.readFile(path.join(workspace, '.lab/lab.json'), 'utf8'));
  lab.source.origin = 'https://shop.example';
  await cockpit.writeFiles(workspace, { '.lab/lab.json': JSON.stringify(lab) });

  await cockpit.open(workspace);
  await page.getByRole('button', { name: 'Move them…' }).click();
  await expect(page.getByRole('dialog')).toContainText('GET https://shop.example/api/me.json');
  await page.getByRole('button', { name: 'Move', exact: true }).click();
  await expect(page.getByText('Answers to 1 request')).toBeVisible();
  await expect(page.getByRole('button', { name: 'Move them…' })).toBeHidden();
});
