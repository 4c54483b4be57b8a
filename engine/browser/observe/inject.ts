import type { JSHandle, Page } from 'playwright-core';
import type { ControlAtPoint, PageSnapshot } from '../../protocol/observe.ts';
import { loadPageScript } from '../../support/page-script.ts';
import type { Observer } from './observer.page.ts';

const OBSERVER = "globalThis[Symbol.for('drydock.observer')]";

async function observerExpression(): Promise<string> {
  const script = await loadPageScript('browser/observe/observer');
  return `(() => { if (!${OBSERVER}) {\n${script}\n} return ${OBSERVER}; })()`;
}

async function withObserver<T>(
  page: Page,
  use: (observer: JSHandle<Observer>) => Promise<T>,
): Promise<T> {
  const observer = await page.evaluateHandle<Observer>(await observerExpression());
  try {
    return await use(observer);
  } finally {
    await observer.dispose();
  }
}

/** Uses no timer and no randomness, so it works on a paused clock and disturbs nothing. */
export function snapshotPage(page: Page): Promise<PageSnapshot> {
  return withObserver(page, (handle) => handle.evaluate((observer) => observer.snapshot()));
}

/** Far quicker than `snapshotPage`, whose details take long to bring out of the page. */
export async function snapshotText(page: Page): Promise<string> {
  return page.evaluate<string>(`${await observerExpression()}.snapshot().text`);
}

export function controlAt(page: Page, x: number, y: number): Promise<ControlAtPoint | undefined> {
  return withObserver(page, (handle) =>
    handle.evaluate((observer, point) => observer.controlAt(point.x, point.y), { x, y }),
  );
}
