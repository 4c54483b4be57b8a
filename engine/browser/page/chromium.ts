import path from 'node:path';
import type { Browser, BrowserType } from 'playwright-core';
import { removeTree } from '../../support/files.ts';
import { makeTemporaryFolder } from '../../support/owned-folders.ts';
import { guardPageMemory } from './memory-guard.ts';

/** Playwright does not notice a browser that dies just before its first page, and waits this long. */
const START_TIMEOUT_MS = 60_000;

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
  const launching = chromium.launchPersistentContext(profile, {
    executablePath,
    args,
    timeout: START_TIMEOUT_MS,
    artifactsDir: path.join(folder, 'artifacts'),
    // Chromium refuses to start as root with its sandbox. Everyone else keeps it.
    chromiumSandbox: process.getuid?.() !== 0,
    // The caller cancels on a signal, and then closes the browser itself.
    handleSIGINT: false,
    handleSIGTERM: false,
  });
  const context = await launching.catch(async (error: unknown) => {
    await removeFolder();
    throw error;
  });
  const browser = context.browser() as Browser;
  browser.once('disconnected', guardPageMemory(profile));
  const close = browser.close.bind(browser);
  browser.close = () => close().finally(removeFolder);
  return browser;
}
