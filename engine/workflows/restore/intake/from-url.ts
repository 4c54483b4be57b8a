import type { Browser, BrowserContext, Page } from 'playwright-core';
import { withBrowser } from '../../../browser/page/browser.ts';
import { openPage } from '../../../browser/page/open-page.ts';
import { withVisibleBrowser } from '../../../browser/page/visible-browser.ts';
import { withoutUrlCredentials } from '../../../browser/replay/credentials.ts';
import type { BrowserChoice, Job } from '../../../protocol/operation.ts';
import { VIEWPORT } from '../../../protocol/scenario.ts';
import { mapLimit } from '../../../support/concurrency.ts';
import { DrydockError, messageOf } from '../../../support/errors.ts';
import type { CollectedSite } from './collected.ts';
import { chooseApp } from './recorded/choose-app.ts';
import { type Exchange, isEventStream, isWhole } from './recorded/exchange.ts';
import { linkedUrls } from './recorded/linked-files.ts';
import { readStorageState } from './recorded/storage-state.ts';
import { TrafficWatcher } from './recorded/watch-traffic.ts';
import { type TrafficChoices, collectTraffic } from './traffic.ts';

export interface VisitChoices extends TrafficChoices {
  /** Open a window for the user to sign in and click around in. Closing it ends the recording. */
  readonly signIn?: boolean;
  /** A file of cookies and storage that Playwright saved, to open the app with. */
  readonly storageState?: string;
}

type VisitOptions = VisitChoices & BrowserChoice & Job;

const LOAD_TIMEOUT_MS = 60_000;
const IDLE_TIMEOUT_MS = 20_000;
const LATE_REQUESTS_MS = 1500;
const MAX_LINKED_FILES = 1000;
const LOGIN_ADVICE = 'For an app behind a login, give --sign-in or --storage-state.';

/** Loads a live app on the real network, and keeps what it asked for. */
export function collectUrl(url: string, options: VisitOptions): Promise<CollectedSite> {
  const lend = options.signIn ? withVisibleBrowser : withBrowser;
  return lend(options, (browser) => collectVisit(browser, url, options));
}

export async function collectVisit(
  browser: Browser,
  url: string,
  options: VisitOptions,
): Promise<CollectedSite> {
  const { signIn, storageState, signal, onProgress } = options;
  const context = await browser.newContext({
    viewport: signIn ? null : VIEWPORT,
    // A service worker would answer from its cache, out of sight.
    serviceWorkers: 'block',
    storageState: storageState === undefined ? undefined : await readStorageState(storageState),
  });
  const close = (): Promise<void> => context.close().catch(() => undefined);
  signal?.addEventListener('abort', close);
  try {
    const watcher = new TrafficWatcher(context);
    await watcher.start();
    const page = await openPage(context);
    await watcher.watch(page);
    await load(page, url, options);
    const isLockedOut = signIn ? await waitForUser(context, options) : await settle(page);
    const exchanges = await watcher.finish();
    const shown = withoutUrlCredentials(url);
    const choices = { ...options, titles: [url], hash: new URL(url).hash };
    onProgress?.({ step: 'intake', message: 'Fetching source maps and lazy files' });
    await fetchLinked(context, exchanges, chooseApp(shown, exchanges, choices).page.url);
    signal?.throwIfAborted();
    const site = collectTraffic(shown, exchanges, choices);
    if (isLockedOut) {
      const advice = storageState
        ? `The sign-in in ${storageState} may have run out.`
        : LOGIN_ADVICE;
      site.warnings.unshift(
        `${shown} shows a sign-in form, and what is behind it was not recorded. ${advice}`,
      );
    }
    return site;
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', close);
    await close();
  }
}

async function load(page: Page, url: string, { signIn }: VisitChoices): Promise<void> {
  const unreachable = (cause: string): DrydockError =>
    new DrydockError(
      'unreachable',
      `${withoutUrlCredentials(url)} did not load: ${cause}. Check the address. ${LOGIN_ADVICE}`,
    );
  const response = await page
    .goto(url, { timeout: LOAD_TIMEOUT_MS, waitUntil: signIn ? 'commit' : 'load' })
    .catch((error: unknown) => {
      throw unreachable(
        messageOf(error)
          .split('\n')[0]
          ?.replace(/ at http\S*/, '') ?? '',
      );
    });
  // A user can get past a page that refuses them.
  if (!signIn && !response?.ok()) throw unreachable(`the server answered ${response?.status()}`);
}

/** Waits for the app to come to rest. Returns whether it then asks for a password. */
async function settle(page: Page): Promise<boolean> {
  // An app that polls is never idle, and is taken as it is then.
  await page.waitForLoadState('networkidle', { timeout: IDLE_TIMEOUT_MS }).catch(() => undefined);
  await page.waitForTimeout(LATE_REQUESTS_MS);
  const fields = page.locator('input[type=password], input[autocomplete=username]');
  return (await fields.filter({ visible: true }).count()) > 0;
}

async function waitForUser(context: BrowserContext, { onProgress }: Job): Promise<false> {
  const message = 'Sign in and open each part of the app in the new window. Then close it.';
  onProgress?.({ step: 'intake', message });
  for (let [page] = context.pages(); page; [page] = context.pages()) {
    await page.waitForEvent('close', { timeout: 0 }).catch(() => page?.close());
  }
  return false;
}

async function fetchFile(context: BrowserContext, url: string): Promise<Exchange | undefined> {
  try {
    const response = await context.request.get(url, { maxRedirects: 0, timeout: LOAD_TIMEOUT_MS });
    const headers = response.headers();
    // Many hosts answer every unknown path with the app's own page.
    if (response.status() !== 200 || headers['content-type']?.includes('html')) return undefined;
    return {
      method: 'GET',
      url,
      requestHeaders: {},
      status: 200,
      headers,
      body: await response.body(),
    };
  } catch {
    // These URLs are guesses, so one that fails is no loss.
    return undefined;
  }
}

async function fetchLinked(
  context: BrowserContext,
  exchanges: Exchange[],
  pageUrl: string,
): Promise<void> {
  const lacksBody = (exchange: Exchange): boolean =>
    exchange.method === 'GET' &&
    [200, 206].includes(exchange.status) &&
    !isWhole(exchange) &&
    !isEventStream(exchange);
  const asked = new Set(exchanges.filter((one) => !lacksBody(one)).map(({ url }) => url));
  let wanted = [
    ...exchanges.filter(lacksBody).map(({ url }) => url),
    ...exchanges.flatMap((one) => linkedUrls(one, pageUrl)),
  ];
  for (let budget = MAX_LINKED_FILES; wanted.length > 0;) {
    const urls = [...new Set(wanted)].filter((url) => !asked.has(url)).slice(0, budget);
    budget -= urls.length;
    for (const url of urls) asked.add(url);
    const found = (await mapLimit(urls, 4, (url) => fetchFile(context, url))).filter(
      (one) => !!one,
    );
    exchanges.push(...found);
    wanted = found.flatMap((one) => linkedUrls(one, pageUrl));
  }
}
