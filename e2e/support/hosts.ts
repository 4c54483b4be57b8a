import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { type Browser, type ElectronApplication, type Page, _electron } from '@playwright/test';
import { desktopLaunch } from '../../engine/hosts/cockpit/open.ts';
import { engineModule } from '../../engine/support/installation.ts';

export interface Host {
  readonly page: Page;
  /** Undefined under `--web`. */
  readonly app?: ElectronApplication;
  close(): Promise<void>;
}

export async function startWebHost(browser: Browser, env: object): Promise<Host> {
  const server = spawn(process.execPath, [engineModule('hosts/cli/main'), 'open', '--web'], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  const first = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
  const url = /http:\S+/.exec(first.value ?? '')?.[0];
  if (!url) throw new Error('`drydock open --web` printed no address.');
  const context = await browser.newContext({
    viewport: { width: 1360, height: 860 },
    reducedMotion: 'reduce',
  });
  const page = await context.newPage();
  await page.goto(url);
  // React draws after `load`, and a key that is pressed before then reaches nothing.
  await page.locator('.shell').waitFor();
  return {
    page,
    async close() {
      await context.close();
      server.kill();
      await exited;
    },
  };
}

export function electronCommand(env: object) {
  const launch = desktopLaunch(process.env.DRYDOCK_COCKPIT_BUILD!);
  return {
    executablePath: process.env.DRYDOCK_E2E_ELECTRON!,
    args: launch.args,
    env: { ...process.env, ...launch.env, ...env } as Record<string, string>,
  };
}

export async function startElectronHost(env: object): Promise<Host> {
  const app = await _electron.launch(electronCommand(env));
  const page = await app.firstWindow();
  // Playwright gets Electron's module by a call that Node 18 lacks, and in Electron 25 holds the
  // error instead. Until that stands in for the module, `evaluate` fails and `close` hangs.
  await app.evaluate((held) => {
    if (!held.app) Object.setPrototypeOf(held, process.mainModule!.require('electron'));
  });
  await page.locator('.shell').waitFor();
  return {
    page,
    app,
    async close() {
      // A test that fails during a job would otherwise wait at the question before quitting.
      await page.evaluate('drydock.setRunningJobs(0)').catch(() => undefined);
      await app.close();
    },
  };
}
