import type { Browser } from 'playwright-core';
import type { BrowserChoice } from '../../protocol/operation.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import { withBrowser } from './browser.ts';
import { findWindowedBrowser } from './find-browser.ts';
import { usesSandbox } from './sandbox.ts';

const INSTEAD = 'Or sign in on another machine, and give --storage-state or a HAR file.';

/** Lends `work` a browser whose windows the user can see. A remote one is its owner's to show. */
export async function withVisibleBrowser<T>(
  choice: BrowserChoice,
  work: (browser: Browser) => Promise<T>,
): Promise<T> {
  if (choice.browserWsEndpoint) return withBrowser(choice, work);
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    const message = `--sign-in opens a window, and there is no display. Run it on a desktop. ${INSTEAD}`;
    throw new DrydockError('no-display', message);
  }
  const executablePath = await findWindowedBrowser(choice);
  if (!executablePath) {
    throw new DrydockError(
      'no-browser',
      '--sign-in needs a browser with windows. Install Chrome, Chromium or Edge, or name one ' +
        `with --executable-path. ${INSTEAD}`,
    );
  }
  const { chromium } = await import('playwright-core');
  const launching = chromium.launch({
    executablePath,
    headless: false,
    chromiumSandbox: usesSandbox(),
    // The caller cancels on a signal, and then closes the browser itself.
    handleSIGINT: false,
    handleSIGTERM: false,
  });
  const browser = await launching.catch((error: unknown) => {
    const cause = messageOf(error).split('\n').slice(0, 8).join('\n');
    const message = `The browser at ${executablePath} opened no window: ${cause}\n${INSTEAD}`;
    throw new DrydockError('no-browser', message, { cause: error });
  });
  return work(browser).finally(() => browser.close());
}
