import { AsyncLocalStorage } from 'node:async_hooks';
import type { Browser } from 'playwright-core';
import type { BrowserChoice } from '../../protocol/operation.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import { launchChromium } from './chromium.ts';
import { findElectronHost, launchElectronHost } from './electron-host.ts';
import { findBrowserExecutable } from './find-browser.ts';
import { browserClosed } from './open-page.ts';
import { adviceOnFailedStart } from './start-advice.ts';
import { launchWithTwin } from './webgpu.ts';

/** Software rendering, set up so that the same page gives the same pixels on every run. */
export const CHROMIUM_FLAGS = [
  '--enable-webgl',
  '--ignore-gpu-blocklist',
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
  '--disable-gpu-compositing',
  '--disable-gpu-rasterization',
  '--disable-gpu-watchdog',
  '--disable-accelerated-2d-canvas',
  '--disable-partial-raster',
  '--disable-checker-imaging',
  '--disable-threaded-animation',
  '--disable-smooth-scrolling',
  '--disable-lcd-text',
  '--font-render-hinting=none',
  '--force-color-profile=srgb',
  // Animated images run on the real clock, so they stay on their first frame.
  '--blink-settings=imageAnimationPolicy=2',
  // These would leave the machine without passing through the page's proxy.
  '--force-webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--disable-quic',
  '--dns-prefetch-disable',
];

export async function launchBrowser(choice: BrowserChoice = {}): Promise<Browser> {
  const { chromium } = await import('playwright-core');
  const { browserWsEndpoint } = choice;
  const where = browserWsEndpoint ?? (await findBrowserExecutable(choice));
  try {
    if (browserWsEndpoint) {
      const isDevTools = /^http|\/devtools\//.test(where);
      return await (isDevTools ? chromium.connectOverCDP(where) : chromium.connect(where));
    }
    const launch = where === findElectronHost() ? launchElectronHost : launchChromium;
    return await launchWithTwin(CHROMIUM_FLAGS, (flags) => launch(chromium, where, flags));
  } catch (error) {
    const cause = messageOf(error).split('\n').slice(0, 10).join('\n');
    const message = `The browser at ${where} did not start: ${cause}\n${adviceOnFailedStart(messageOf(error))}`;
    throw new DrydockError('no-browser', message, { cause: error });
  }
}

interface SharedBrowser {
  readonly choice: BrowserChoice;
  launched?: Promise<Browser>;
}

const shared = new AsyncLocalStorage<SharedBrowser>();

async function closeShared(holder: SharedBrowser): Promise<void> {
  const { launched } = holder;
  holder.launched = undefined;
  await launched?.then((browser) => browser.close()).catch(() => undefined);
}

/** Every `withBrowser` inside `work` uses one browser, which starts when it is first needed. */
export async function shareBrowser<T>(choice: BrowserChoice, work: () => Promise<T>): Promise<T> {
  if (shared.getStore()) return work();
  const holder: SharedBrowser = { choice };
  try {
    return await shared.run(holder, work);
  } finally {
    await closeShared(holder);
  }
}

export function withBrowser<T>(
  choice: BrowserChoice,
  work: (browser: Browser) => Promise<T>,
): Promise<T> {
  return shareBrowser(choice, async () => {
    const holder = shared.getStore() as SharedBrowser;
    // A page can take its browser down with it, which must not end the rest of the job.
    const { launched } = holder;
    const hasCrashed = launched && !(await launched).isConnected();
    if (hasCrashed && holder.launched === launched) await closeShared(holder);
    holder.launched ??= launchBrowser(holder.choice);
    const browser = await holder.launched;
    return work(browser).catch((error: unknown) => {
      // Whichever call met the crash would report it in Playwright's words.
      throw browser.isConnected() ? error : browserClosed();
    });
  });
}
