import { setTimeout as sleep } from 'node:timers/promises';
import type { Route } from 'playwright-core';
import { withBrowser } from '../../../browser/page/browser.ts';
import { PAGE_FAULT, type PageSession, withPageSession } from '../../../browser/page/session.ts';
import type { Site } from '../../../workspace/site.ts';
import { PAGE_ORIGIN } from '../../../workspace/urls.ts';
import type { BrowserChoice, Job } from '../../../protocol/operation.ts';
import { withDeadline } from '../../../support/concurrency.ts';
import { DrydockError, codeOf, messageOf } from '../../../support/errors.ts';
import { limitOf } from '../options.ts';

export interface Visit {
  /** Uncaught errors, and scripts that did not load or finish. */
  readonly faults: readonly string[];
  /** The page hung or crashed, which nothing excuses. */
  readonly halted?: string;
  /** Scripts from other hosts, which the page cannot reach. */
  readonly outsideScripts: readonly string[];
}

const HEARTBEAT_MS = 200;

/** Opens a site's first page. With `devOrigin`, a development server answers for the site. */
export function visitSite(
  site: Site,
  options: BrowserChoice & Job,
  devOrigin?: string,
): Promise<Visit> {
  const stepTimeoutMs = limitOf('USHMAN_EQUIV_BOOT_TIMEOUT_MS');
  const visit = async (session: PageSession): Promise<Visit> => {
    const { page } = session;
    const faults: string[] = [];
    const outsideScripts: string[] = [];
    page.on('response', (response) => {
      if (response.request().resourceType() !== 'script' || response.status() < 400) return;
      faults.push(`The script ${new URL(response.url()).pathname} answered ${response.status()}.`);
    });
    page.on('requestfailed', (request) => {
      const isOutside = !request.url().startsWith(PAGE_ORIGIN);
      if (isOutside && request.resourceType() === 'script') outsideScripts.push(request.url());
    });
    if (devOrigin) await page.route(`${PAGE_ORIGIN}/**`, (route) => forward(route, devOrigin));
    try {
      faults.push(
        ...(await whileResponsive(
          session,
          session.open().then(() => unfinishedModules(session)),
        )),
      );
    } catch (error) {
      if (codeOf(error) !== PAGE_FAULT) throw error;
      return { faults, outsideScripts, halted: messageOf(error) };
    }
    const isUncaught = (error: string): boolean =>
      !error.startsWith('console.error') && !(devOrigin && error.includes('WebSocket closed'));
    const thrown = session.errors.filter(isUncaught).map((error) => `The page threw ${error}`);
    return { faults: [...new Set([...faults, ...thrown])], outsideScripts };
  };
  return withBrowser(options, (browser) =>
    withPageSession(browser, site, { signal: options.signal, stepTimeoutMs }, visit),
  );
}

async function forward(route: Route, origin: string): Promise<void> {
  const request = route.request();
  try {
    const headers = { accept: request.isNavigationRequest() ? 'text/html' : '*/*' };
    const url = origin + request.url().slice(PAGE_ORIGIN.length);
    const response = await fetch(url, { headers, redirect: 'manual' });
    const contentType = response.headers.get('content-type') ?? undefined;
    const body = Buffer.from(await response.arrayBuffer());
    await route.fulfill({ status: response.status, contentType, body });
  } catch {
    // The server has gone, or the page has.
    await route.fulfill({ status: 502 }).catch(() => undefined);
  }
}

/** A large app is slow to start but keeps answering. An endless loop does not. */
async function whileResponsive<T>({ page }: PageSession, work: Promise<T>): Promise<T> {
  const timeoutMs = limitOf('USHMAN_EQUIV_MODULE_LOAD_TIMEOUT_MS');
  const message = `Loading timed out: the page did not answer for ${timeoutMs} ms. Look for an endless loop.`;
  const done = work.then((value) => ({ value }));
  for (;;) {
    const heartbeat = page.evaluate('0').then(
      () => sleep(HEARTBEAT_MS),
      () => sleep(HEARTBEAT_MS),
    );
    const outcome = await withDeadline(
      Promise.race([done, heartbeat]),
      timeoutMs + HEARTBEAT_MS,
      () => new DrydockError(PAGE_FAULT, message),
    );
    if (outcome) return outcome.value;
  }
}

/** Importing a module again runs nothing, and settles at once unless it is stuck in an `await`. */
const WATCH_MODULES = `(() => {
  const urls = new Set([...document.querySelectorAll('script[type=module][src]')].map(({ src }) => src));
  for (const url of urls) import(url).catch(() => {}).then(() => urls.delete(url));
  return urls;
})()`;

async function unfinishedModules(session: PageSession): Promise<string[]> {
  const waiting = await session.page.evaluateHandle<Set<string>>(WATCH_MODULES);
  await session.clock.settle();
  const paths = await waiting.evaluate((urls) => [...urls].map((url) => new URL(url).pathname));
  return paths.map((file) => `The module ${file} timed out: a top-level await never ended.`);
}
