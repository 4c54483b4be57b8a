// Takes pictures of a cockpit view in both themes. See docs/cockpit-development.md.
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import type { Page } from 'playwright-core';
import { launchCockpitBrowser } from '../e2e/support/browser.ts';
import { startWebCockpit } from '../engine/hosts/cockpit/web-server.ts';
import { removeTree } from '../engine/support/files.ts';
import { buildCockpit } from './build-cockpit.ts';

const USAGE =
  'Usage: node scripts/screenshot.ts <workspace | -> <view[?param=value]>… [--out <folder>]\n' +
  '  [--click <text | selector>]… [--fill <label>=<text>]… [--press <key>]… [--shot <name>]…\n' +
  '  [--theme light | dark] [--size 1360x860] [--all-views]';
const PATIENCE_MS = 240_000;

const { values, positionals, tokens } = parseArgs({
  allowPositionals: true,
  tokens: true,
  options: {
    out: { type: 'string', default: path.join(os.tmpdir(), 'drydock-screenshots') },
    click: { type: 'string', multiple: true },
    fill: { type: 'string', multiple: true },
    press: { type: 'string', multiple: true },
    shot: { type: 'string', multiple: true },
    theme: { type: 'string' },
    size: { type: 'string', default: '1360x860' },
    'all-views': { type: 'boolean' },
  },
});

/** Waits until nothing is loading and no job runs. */
async function settle(page: Page): Promise<void> {
  const busy = page.locator('.spinner, .picture-absent:not([title])');
  do {
    await busy.first().waitFor({ state: 'detached', timeout: PATIENCE_MS });
    await page.waitForTimeout(400);
  } while ((await busy.count()) > 0);
}

async function shoot(page: Page, name: string): Promise<void> {
  for (const colorScheme of ['light', 'dark'] as const) {
    if (values.theme && values.theme !== colorScheme) continue;
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
    const file = path.join(values.out, `${name}-${colorScheme}.png`);
    await page.screenshot({ path: file });
    console.log(file);
  }
}

async function act(page: Page, action: string, value: string): Promise<void> {
  if (action === 'click') {
    const dialog = page.locator('dialog[open]').last();
    const scope = (await dialog.count()) > 0 ? dialog : page.locator('main');
    const named = scope.getByRole('button', { name: value }).or(scope.getByText(value));
    await (/^([.#[]|\w+=)|>>/.test(value) ? page.locator(value) : named).first().click();
  } else if (action === 'fill') {
    const [label = '', ...text] = value.split('=');
    await page.getByLabel(label).last().fill(text.join('='));
  } else if (action === 'press') await page.keyboard.press(value);
  else if (action === 'shot') await shoot(page, value);
  else return;
  await settle(page);
}

async function photograph(scratch: string, workspace: string, targets: string[]): Promise<void> {
  process.env.DRYDOCK_HOME ??= path.join(scratch, 'home');
  const views = targets.map((target) => target.split('?')[0] ?? '');
  await buildCockpit(scratch, { views: values['all-views'] ? undefined : views });
  const cockpit = await startWebCockpit({ rendererFolder: path.join(scratch, 'renderer') });
  const browser = await launchCockpitBrowser();
  try {
    const [width = 0, height = 0] = values.size.split('x').map(Number);
    const page = await browser.newPage({ viewport: { width, height }, reducedMotion: 'reduce' });
    page.on('pageerror', (error) => console.error(error));
    page.on('console', (message) => message.type() === 'error' && console.error(message.text()));
    for (const target of targets) {
      const [view = '', query] = target.split('?');
      const params = new URLSearchParams(query);
      if (workspace !== '-') params.set('workspace', path.resolve(workspace));
      await page.goto(`${cockpit.url}#/${view}?${params}`);
      await settle(page);
      for (const token of target === targets.at(-1) ? tokens : []) {
        if (token.kind === 'option') await act(page, token.name, token.value ?? '');
      }
      await shoot(page, view);
    }
  } finally {
    await browser.close();
    await cockpit.close();
  }
}

const [workspace, ...targets] = positionals;
if (!workspace || targets.length === 0) {
  console.error(USAGE);
  process.exit(2);
}
const scratch = await fs.mkdtemp(path.join(os.tmpdir(), 'drydock-screenshot-'));
await photograph(scratch, workspace, targets).finally(() => removeTree(scratch));
