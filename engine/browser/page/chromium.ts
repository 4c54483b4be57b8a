import path from 'node:path';
import type { Browser, BrowserContext, BrowserType } from 'playwright-core';
import { removeTree } from '../../support/files.ts';
import { makeTemporaryFolder } from '../../support/owned-folders.ts';
import { guardPageMemory } from './memory-guard.ts';
import { usesSandbox } from './sandbox.ts';
import { watchStart } from './watch-start.ts';

/** Starts a browser whose files are all in one folder, which goes when the browser is closed. */
export async function launchChromium(
  chromium: BrowserType,
  executablePath: string,
  args: string[],
): Promise<Browser> {
  const folder = await makeTemporaryFolder();
  // A helper process may still hold a file there, which must not fail the job.
  const removeFolder = (): Promise<void> => removeTree(folder).catch(() => undefined);
  const profile = path.join(folder, 'profile');
  // Only this way of launching lets the caller place the profile. Pages get contexts of their own.
  const launch = (): Promise<BrowserContext> =>
    chromium.launchPersistentContext(profile, {
      executablePath,
      args,
      // `watchStart` keeps the time. Playwright's timer would outlive a browser that has died.
      timeout: 0,
      artifactsDir: path.join(folder, 'artifacts'),
      chromiumSandbox: usesSandbox(),
      // The caller cancels on a signal, and then closes the browser itself.
      handleSIGINT: false,
      handleSIGTERM: false,
    });
  const context = await watchStart(profile, launch).catch(async (error: unknown) => {
    await removeFolder();
    throw error;
  });
  const browser = context.browser() as Browser;
  browser.once('disconnected', guardPageMemory(profile));
  const close = browser.close.bind(browser);
  browser.close = () => close().finally(removeFolder);
  return browser;
}
