import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, Page } from 'playwright-core';
import { openPage } from '../../browser/page/open-page.ts';
import { offersWebGpu, webGpuBrowser } from '../../browser/page/webgpu.ts';
import type { Job } from '../../protocol/operation.ts';
import type { CaptureInput } from '../../protocol/operations/spector.ts';
import { VIEWPORT } from '../../protocol/scenario.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import type { Evidence } from './attestation/attest.ts';
import { type CaptureRequest, captureHookedPage, hookSettingsFor } from './capture.ts';
import type { Survey } from './hook/api.ts';
import { countFrames, lacksAdapter, surveyPage, waitUntil as waitForPage } from './page/collect.ts';
import { hookPage } from './page/install.ts';

const DEFAULT_TIMEOUT_MS = 30_000;
const IDLE_MS = 500;
/** A page that draws slowly answers slowly. One that is silent this much longer has hung. */
const ANSWER_GRACE_MS = 60_000;

type Visit = Pick<CaptureInput, 'waitUntil' | 'timeoutMs' | 'settleMs'> & { readonly url: string };

/** Resolves once at most `allowed` requests have been open for half a second on end. */
function watchNetwork(page: Page, allowed: number): (signal: AbortSignal) => Promise<void> {
  let open = 0;
  let busyAt = Date.now();
  const count = (change: number) => (): void => {
    if (Math.max(open, open + change) > allowed) busyAt = Date.now();
    open += change;
  };
  page.on('request', count(1)).on('requestfinished', count(-1)).on('requestfailed', count(-1));
  return async (signal) => {
    while (open > allowed || Date.now() - busyAt < IDLE_MS) await sleep(50, undefined, { signal });
  };
}

async function load(page: Page, { url, waitUntil }: Visit, timeout: number): Promise<void> {
  const isIdle = waitUntil === 'networkidle0' || waitUntil === 'networkidle2';
  const untilIdle = watchNetwork(page, waitUntil === 'networkidle2' ? 2 : 0);
  const deadline = AbortSignal.timeout(timeout);
  try {
    const response = await page.goto(url, { waitUntil: isIdle ? 'load' : waitUntil, timeout });
    if (response && response.status() >= 400)
      throw new Error(`the server answered ${response.status()}`);
    if (isIdle) await untilIdle(deadline);
  } catch (error) {
    const cause = deadline.aborted
      ? `timeout: it did not reach ${waitUntil} in ${timeout} ms`
      : messageOf(error).split('\n')[0];
    throw new DrydockError(
      'page-not-loaded',
      `${url} did not load (${cause}). Check that it is being served, or change --timeout-ms or --wait-until.`,
      { cause: error },
    );
  }
}

/** Loads a URL in an ordinary page: the real clock, and the real network. */
export async function captureUrl(
  browser: Browser,
  visit: Visit,
  request: CaptureRequest,
  job: Job,
): Promise<Evidence> {
  const { signal, onProgress } = job;
  const { url, settleMs, timeoutMs = DEFAULT_TIMEOUT_MS } = visit;
  const context = await browser.newContext({ viewport: VIEWPORT, acceptDownloads: false });
  const hung = AbortSignal.timeout(
    Math.min(2 * timeoutMs + settleMs + ANSWER_GRACE_MS, 2 ** 31 - 1),
  );
  const ended = AbortSignal.any([hung, ...(signal ? [signal] : [])]);
  // Closing the page ends whatever call is waiting on it.
  const close = (): Promise<void> => context.close().catch(() => undefined);
  ended.addEventListener('abort', close);
  try {
    const page = await openPage(context);
    const hooked = await hookPage(page, hookSettingsFor(request));
    onProgress?.({ step: 'capture', message: `Loading ${url}` });
    await load(page, visit, timeoutMs);
    onProgress?.({ step: 'capture', message: 'Waiting for the first draw' });
    const isOver = (surveys: Survey[]): boolean =>
      countFrames(surveys) > 0 || lacksAdapter(surveys);
    const isInTime = await waitForPage(hooked, isOver, { timeoutMs, signal: ended });
    const needsTwin = (surveys: Survey[]): boolean =>
      offersWebGpu(browser) && lacksAdapter(surveys);
    if (isInTime && !needsTwin(await surveyPage(hooked))) {
      await sleep(settleMs, undefined, { signal: ended });
    }
    if (!needsTwin(await surveyPage(hooked))) {
      const late = `Nothing was drawn within ${timeoutMs} ms. For a slow app, raise --timeout-ms.`;
      return await captureHookedPage(hooked, { ...request, gaps: isInTime ? [] : [late] });
    }
  } catch (error) {
    if (!hung.aborted) throw error;
    throw new DrydockError(
      'page-fault',
      `${url} stopped responding. For a slow app, raise --timeout-ms.`,
    );
  } finally {
    ended.removeEventListener('abort', close);
    await close();
  }
  onProgress?.({
    step: 'capture',
    message: 'The app asks for WebGPU, so it is loaded again with it',
  });
  return captureUrl(await webGpuBrowser(browser), visit, request, job);
}
