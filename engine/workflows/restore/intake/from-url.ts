import type { BrowserContext, Response } from 'playwright-core';
import { withBrowser } from '../../../browser/page/browser.ts';
import { openPage } from '../../../browser/page/open-page.ts';
import type { BrowserChoice, Job } from '../../../protocol/operation.ts';
import { VIEWPORT } from '../../../protocol/scenario.ts';
import { mapLimit, withDeadline } from '../../../support/concurrency.ts';
import { DrydockError, messageOf } from '../../../support/errors.ts';
import type { CollectedSite } from './collected.ts';
import { linkedUrls } from './linked-files.ts';
import { type Exchange, collectTraffic } from './traffic.ts';

const LOAD_TIMEOUT_MS = 60_000;
const IDLE_TIMEOUT_MS = 20_000;
const LATE_REQUESTS_MS = 1500;
const BODY_TIMEOUT_MS = 20_000;
const MAX_LINKED_FILES = 1000;

/** Loads a live app once, on the real network, and keeps what it asked for. */
export function collectUrl(url: string, options: BrowserChoice & Job): Promise<CollectedSite> {
  return withBrowser(options, async (browser) => {
    // A service worker would answer from its cache, out of sight.
    const context = await browser.newContext({ viewport: VIEWPORT, serviceWorkers: 'block' });
    const close = (): Promise<void> => context.close().catch(() => undefined);
    options.signal?.addEventListener('abort', close);
    try {
      const { exchanges, pageUrl } = await visit(context, url);
      options.onProgress?.({ step: 'intake', message: 'Fetching source maps and lazy files' });
      await fetchLinked(context, exchanges, pageUrl);
      options.signal?.throwIfAborted();
      return collectTraffic(url, exchanges, pageUrl);
    } finally {
      options.signal?.removeEventListener('abort', close);
      await close();
    }
  });
}

async function visit(
  context: BrowserContext,
  url: string,
): Promise<{ exchanges: Exchange[]; pageUrl: string }> {
  const recorded: Promise<Exchange>[] = [];
  context.on('response', (response) => {
    if (/^https?:/.test(response.url())) recorded.push(record(response));
  });
  const page = await openPage(context);
  const response = await page.goto(url, { timeout: LOAD_TIMEOUT_MS }).catch((error: unknown) => {
    throw unreachable(url, messageOf(error).split('\n')[0] ?? '');
  });
  if (!response?.ok()) throw unreachable(url, `the server answered ${response?.status()}`);
  // An app that polls is never idle, and is taken as it is then.
  const idle = (): Promise<void> =>
    page.waitForLoadState('networkidle', { timeout: IDLE_TIMEOUT_MS }).catch(() => undefined);
  await idle();
  await page.waitForTimeout(LATE_REQUESTS_MS);
  return { exchanges: await Promise.all(recorded), pageUrl: response.url() + new URL(url).hash };
}

function unreachable(url: string, cause: string): DrydockError {
  return new DrydockError(
    'unreachable',
    `${url} did not load: ${cause}. Check the address. For an app behind a login, save a HAR.`,
  );
}

async function record(response: Response): Promise<Exchange> {
  const request = response.request();
  const { 'content-type': contentType, location } = response.headers();
  // Redirects have no body, and an event stream never ends.
  const body = await withDeadline(
    response.body(),
    BODY_TIMEOUT_MS,
    () => new Error('no end'),
  ).catch(() => undefined);
  return {
    method: request.method(),
    url: response.url(),
    requestBody: request.postDataBuffer() ?? undefined,
    status: response.status(),
    contentType,
    location,
    body,
  };
}

async function fetchFile(context: BrowserContext, url: string): Promise<Exchange | undefined> {
  try {
    const response = await context.request.get(url, { maxRedirects: 0, timeout: LOAD_TIMEOUT_MS });
    const contentType = response.headers()['content-type'];
    // Many hosts answer every unknown path with the app's own page.
    if (response.status() !== 200 || contentType?.includes('html')) return undefined;
    return { method: 'GET', url, status: 200, contentType, body: await response.body() };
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
  const isWhole = ({ status, body }: Exchange): boolean =>
    status !== 206 && (!!body || status !== 200);
  const asked = new Set(exchanges.filter(isWhole).map(({ url }) => url));
  const partial = exchanges.filter(
    (exchange) =>
      exchange.method === 'GET' && !isWhole(exchange) && !exchange.contentType?.includes('stream'),
  );
  let wanted = [
    ...partial.map(({ url }) => url),
    ...exchanges.flatMap((one) => linkedUrls(one, pageUrl)),
  ];
  for (let budget = MAX_LINKED_FILES; wanted.length > 0;) {
    const urls = [...new Set(wanted)].filter((url) => !asked.has(url)).slice(0, budget);
    budget -= urls.length;
    for (const url of urls) asked.add(url);
    const found = (await mapLimit(urls, 4, (url) => fetchFile(context, url))).filter(
      (one) => !!one,
    );
    // In front, so that a whole file is taken over a part of it.
    exchanges.unshift(...found);
    wanted = found.flatMap((one) => linkedUrls(one, pageUrl));
  }
}
