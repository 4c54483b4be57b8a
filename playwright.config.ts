import { defineConfig } from '@playwright/test';
import { cockpitBrowserOptions } from './e2e/support/browser.ts';
import { findElectron, hasDisplay } from './engine/hosts/cockpit/open.ts';

// Workers load this file again, and inherit what the first load found.
if (process.env.DRYDOCK_E2E_ELECTRON === undefined) {
  process.env.DRYDOCK_E2E_ELECTRON = (hasDisplay() && (await findElectron())) || '';
  if (!process.env.DRYDOCK_E2E_ELECTRON) {
    const cause = hasDisplay() ? 'Electron is missing' : 'There is no display for Electron';
    console.error(`${cause}, so only --web is tested, and the packaged app is skipped.`);
  }
}

const web = { name: 'web', testIgnore: ['desktop*.spec.ts', 'packaged.spec.ts'] };
const electron = { name: 'electron', testMatch: ['main-flow.spec.ts', 'desktop*.spec.ts'] };
// It skips itself where Electron is missing.
const packaged = { name: 'packaged', testMatch: 'packaged.spec.ts' };

export default defineConfig({
  testDir: 'e2e',
  globalSetup: './e2e/support/build.ts',
  // A folder for each run, so that two runs at once do not clear each other's.
  outputDir: (process.env.DRYDOCK_E2E_OUTPUT ??= `test-results/${process.pid}`),
  reporter: 'list',
  workers: 1,
  // Generous, because jobs start real browsers on small machines. No test measures time.
  timeout: 600_000,
  expect: { timeout: 90_000 },
  use: { launchOptions: await cockpitBrowserOptions(), actionTimeout: 90_000 },
  projects: process.env.DRYDOCK_E2E_ELECTRON ? [web, electron, packaged] : [web, packaged],
});
