import { type Browser, type LaunchOptions, chromium } from 'playwright-core';
import { findBrowserExecutable } from '../../engine/browser/page/find-browser.ts';
import { usesSandbox } from '../../engine/browser/page/sandbox.ts';

/** The browser that the engine would use, but on the real clock and with visible scroll bars. */
export async function cockpitBrowserOptions(): Promise<LaunchOptions> {
  return {
    executablePath: await findBrowserExecutable(),
    chromiumSandbox: usesSandbox(),
    args: ['--disable-gpu', '--font-render-hinting=none', '--disable-lcd-text'],
    ignoreDefaultArgs: ['--hide-scrollbars'],
  };
}

export async function launchCockpitBrowser(): Promise<Browser> {
  return chromium.launch(await cockpitBrowserOptions());
}
