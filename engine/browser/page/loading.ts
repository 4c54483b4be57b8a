import type { CDPSession } from 'playwright-core';

/** Chromium does not report the end of every request, so one this old is taken as ended. */
const FORGET_AFTER_MS = 10_000;

/** Their bodies may be read late or never. The page's own probe covers the reading. */
const STREAMED_TYPES = new Set(['Fetch', 'EventSource', 'Media', 'Ping', 'Other', 'Prefetch']);

/** Follows what the page is loading, from the renderer's own events. */
export class LoadWatcher {
  /** Rises with each request, so that a caller can tell whether any began meanwhile. */
  started = 0;
  private readonly underWay = new Map<string, number>();

  constructor(devtools: CDPSession) {
    const end = ({ requestId }: { requestId: string }): void =>
      void this.underWay.delete(requestId);
    devtools.on('Network.requestWillBeSent', ({ requestId, loaderId, request }) => {
      this.started++;
      // A worker's script has no loader, and its end is told to the worker.
      if (loaderId && !request.url.startsWith('blob:')) this.underWay.set(requestId, Date.now());
    });
    devtools.on('Network.responseReceived', (event) => {
      if (STREAMED_TYPES.has(event.type) || event.type === 'Document') end(event);
    });
    devtools.on('Network.loadingFinished', end);
    devtools.on('Network.loadingFailed', end);
  }

  get isLoading(): boolean {
    return [...this.underWay.values()].some((since) => Date.now() - since < FORGET_AFTER_MS);
  }
}
