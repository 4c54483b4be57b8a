// Finds what a step is aimed at.
import type { Locator } from 'playwright-core';
import { type Point, type Target, VIEWPORT } from '../../protocol/scenario.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import type { PageSession } from '../page/session.ts';

/** The step cannot be done on this page, as when its control is not there. */
export const STEP_FAILED = 'step-failed';

export function stepFailure(message: string): DrydockError {
  return new DrydockError(STEP_FAILED, message);
}

export async function countMatches(found: Locator, selector: string): Promise<number> {
  return found.count().catch((error: unknown) => {
    if (found.page().isClosed()) throw error;
    throw stepFailure(`${selector} is not a valid selector: ${messageOf(error).split('\n')[0]}`);
  });
}

export async function find({ page }: PageSession, selector: string): Promise<Locator> {
  const found = page.locator(selector).filter({ visible: true });
  if ((await countMatches(found, selector)) === 0)
    throw stepFailure(`Nothing visible matches ${selector}.`);
  return found.first();
}

// Playwright's own actions wait for the page to be still by real time, so the mouse is used raw.
export async function pointOf(session: PageSession, target: Target): Promise<Point> {
  if (typeof target !== 'string') return target;
  const box = await (
    await find(session, target)
  ).evaluateAll(([node]) => {
    node?.scrollIntoView({ block: 'nearest', behavior: 'instant' });
    return node?.getBoundingClientRect().toJSON() as DOMRect | undefined;
  });
  if (!box) throw stepFailure(`Nothing visible matches ${target}.`);
  const { width, height } = session.page.viewportSize() ?? VIEWPORT;
  const middle = (start: number, size: number, limit: number): number =>
    Math.round((Math.max(start, 0) + Math.min(start + size, limit)) / 2);
  return [middle(box.x, box.width, width), middle(box.y, box.height, height)];
}
