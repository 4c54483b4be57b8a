import type { BrowserContext, Page } from 'playwright-core';
import { DrydockError } from '../../support/errors.ts';

export function browserClosed(): DrydockError {
  return new DrydockError('browser-closed', 'The browser closed during the run. Run it again.');
}

/** Playwright's own call never settles if the browser dies while the page is being set up. */
export function openPage(context: BrowserContext): Promise<Page> {
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(browserClosed());
    context.once('close', fail);
    context
      .newPage()
      .then(resolve, reject)
      .finally(() => context.off('close', fail));
  });
}
