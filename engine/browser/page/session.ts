import type { Browser, BrowserContext, CDPSession, Page } from 'playwright-core';
import { VIEWPORT } from '../../protocol/scenario.ts';
import { DrydockError } from '../../support/errors.ts';
import { loadPageScript } from '../../support/page-script.ts';
import { setPageCookies } from '../replay/cookies.ts';
import { pageStateScript } from '../replay/page-state.ts';
import { PageClock, callRuntime } from './clock.ts';
import { EffectLog } from './effect-log.ts';
import { LoadWatcher } from './loading.ts';
import { PageNetwork, type RequestRecord } from './network.ts';
import { openPage } from './open-page.ts';
import { browserFor } from './webgpu.ts';
import { type DevTools, WorkerHooks } from './worker-hooks.ts';
import type { Site } from '../../workspace/site.ts';
import { PAGE_ORIGIN, pageUrl } from '../../workspace/urls.ts';

export interface SessionOptions {
  /** Run in every frame, after the virtual clock is in place and before the app. */
  readonly initScripts?: readonly string[];
  readonly signal?: AbortSignal;
  /** The real time that one step may take before the page counts as hung. */
  readonly stepTimeoutMs?: number;
}

/** The page hung or crashed. That is a fact about the app, not a failure of the engine. */
export const PAGE_FAULT = 'page-fault';

function defaultStepTimeout(): number {
  return Number(process.env.DRYDOCK_STEP_TIMEOUT_MS) || 240_000;
}

/** A fresh, repeatable page that can reach nothing but its site. */
export class PageSession {
  readonly origin = PAGE_ORIGIN;
  readonly site: Site;
  readonly page: Page;
  readonly devtools: CDPSession;
  readonly clock: PageClock;
  /** Uncaught errors and `console.error` calls, in order. */
  readonly errors: string[] = [];
  /** What the app did outside its page: dialogs, new windows, downloads. */
  readonly notices: string[] = [];
  readonly effects: EffectLog;
  readonly network: PageNetwork;
  private readonly options: SessionOptions;
  private readonly ended = new AbortController();

  constructor(parts: SessionParts, options: SessionOptions) {
    this.site = parts.site;
    this.page = parts.page;
    this.devtools = parts.devtools;
    this.network = parts.network;
    this.options = options;
    this.clock = new PageClock(this.page, new LoadWatcher(this.devtools), this.network);
    this.effects = new EffectLog(this.page);
    this.listen();
  }

  get requests(): readonly RequestRecord[] {
    return this.network.requests;
  }

  private listen(): void {
    const { page } = this;
    page.on('pageerror', ({ name, message }) =>
      this.errors.push(`${name || 'Uncaught'}: ${message}`),
    );
    page.on('console', (message) => {
      // Failed loads are compared as requests, and the browser's own messages have no arguments.
      if (message.type() !== 'error' || message.args().length === 0) return;
      this.errors.push(`console.error: ${message.text()}`);
    });
    page.on('dialog', (dialog) => {
      this.notices.push(`${dialog.type()}: ${dialog.message()}`);
      dialog.accept(dialog.defaultValue()).catch(() => undefined);
    });
    this.devtools.on('Page.windowOpen', ({ url }) => this.notices.push(`new window: ${url}`));
    page.on('popup', (popup) => void popup.close().catch(() => undefined));
    page.on('download', (file) => this.notices.push(`download: ${file.suggestedFilename()}`));
    page.on('filechooser', () => this.notices.push('file chooser'));
    page.on('crash', () => this.ended.abort(new DrydockError(PAGE_FAULT, 'The page crashed.')));
  }

  /** Ends `work` early if the page hangs or crashes, or the job is cancelled. */
  guard<T>(work: Promise<T>): Promise<T> {
    const { signal: cancelled, stepTimeoutMs = defaultStepTimeout() } = this.options;
    const signal = AbortSignal.any([this.ended.signal, ...(cancelled ? [cancelled] : [])]);
    return new Promise((resolve, reject) => {
      const stop = (): void => reject(signal.reason);
      const message = `The page stopped responding for ${stepTimeoutMs / 1000} s.`;
      const timer = setTimeout(
        () => this.ended.abort(new DrydockError(PAGE_FAULT, message)),
        stepTimeoutMs,
      );
      timer.unref();
      if (signal.aborted) stop();
      signal.addEventListener('abort', stop);
      work.then(resolve, reject).finally(() => {
        clearTimeout(timer);
        signal.removeEventListener('abort', stop);
      });
    });
  }

  /** Loads a page of the site, and returns when it has drawn and come to rest. */
  open(path = this.site.open): Promise<void> {
    const load = async (): Promise<void> => {
      const url = pageUrl(this.site.basePath, path).href;
      await this.page.goto(url, { waitUntil: 'commit', timeout: 0 });
      await this.clock.boot();
    };
    return this.guard(load());
  }

  advance(milliseconds: number): Promise<void> {
    return this.guard(this.clock.advance(milliseconds));
  }

  async screenshot(format: 'png' | 'jpeg' = 'png'): Promise<Buffer> {
    await this.guard(callRuntime(this.page, 'hideCaret'));
    const taken = this.devtools.send('Page.captureScreenshot', { format, optimizeForSpeed: true });
    return Buffer.from((await this.guard(taken)).data, 'base64');
  }

  async close(): Promise<void> {
    await closeContext(this.page.context());
    this.network.stop();
  }
}

interface SessionParts {
  readonly site: Site;
  readonly page: Page;
  readonly devtools: CDPSession;
  readonly network: PageNetwork;
}

async function closeContext(context: BrowserContext | undefined): Promise<void> {
  // It is gone already if the browser crashed.
  await context?.close().catch(() => undefined);
}

export async function openPageSession(
  browser: Browser,
  site: Site,
  options: SessionOptions = {},
): Promise<PageSession> {
  options.signal?.throwIfAborted();
  const network = new PageNetwork(site);
  let context: BrowserContext | undefined;
  try {
    const host = await browserFor(browser, site);
    context = await host.newContext({
      viewport: VIEWPORT,
      deviceScaleFactor: 1,
      locale: 'en-US',
      timezoneId: 'UTC',
      colorScheme: 'light',
      acceptDownloads: false,
      // Chromium lets loopback bypass a proxy unless told otherwise.
      proxy: { server: await network.start(), bypass: '<-loopback>' },
    });
    // A route fails when its page closes first, which is of no interest.
    await context.route('**/*', (route) => network.answerRoute(route).catch(() => undefined));
    const recorded = site.recording ? [pageStateScript(site.recording)] : [];
    for (const script of [
      ...recorded,
      await loadPageScript('browser/page/runtime'),
      ...(options.initScripts ?? []),
    ]) {
      await context.addInitScript(script);
    }
    const page = await openPage(context);
    const devtools = await context.newCDPSession(page);
    const session = new PageSession({ site, page, devtools, network }, options);
    const inWorkers = [...recorded, await loadPageScript('browser/page/worker-runtime')];
    await Promise.all([
      new WorkerHooks(devtools as unknown as DevTools, inWorkers.join('\n')).start(),
      devtools.send('Page.enable'),
      devtools.send('Network.enable', { maxTotalBufferSize: 0, maxResourceBufferSize: 0 }),
      // CSS animations stand still, and the virtual clock moves them.
      devtools.send('Animation.enable'),
      devtools.send('Animation.setPlaybackRate', { playbackRate: 0 }),
    ]);
    network.setCookies = (lines) => setPageCookies(devtools, lines);
    await network.setCookies(site.recording?.cookies ?? []);
    return session;
  } catch (error) {
    await closeContext(context);
    network.stop();
    throw error;
  }
}

export async function withPageSession<T>(
  browser: Browser,
  site: Site,
  options: SessionOptions,
  work: (session: PageSession) => Promise<T>,
): Promise<T> {
  const session = await openPageSession(browser, site, options);
  try {
    return await work(session);
  } finally {
    await session.close();
  }
}
