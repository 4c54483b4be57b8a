import type { Locator } from 'playwright-core';
import { FRAME_MS } from '../page/clock.ts';
import type { PageSession } from '../page/session.ts';
import { type Point, type Step, type Target, VIEWPORT } from '../../protocol/scenario.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';

/** The step cannot be done on this page, as when its control is not there. */
export const STEP_FAILED = 'step-failed';

const DRAG_MOVES = 3;
const CLICK_HOLD_MS = 20;
/** One long frame, so that transitions and debounced work end without many frames being drawn. */
const REACTION_MS = 400;

function stepFailure(message: string): DrydockError {
  return new DrydockError(STEP_FAILED, message);
}

async function find({ page }: PageSession, selector: string): Promise<Locator> {
  const found = page.locator(selector).filter({ visible: true });
  const count = await found.count().catch((error: unknown) => {
    if (page.isClosed()) throw error;
    throw stepFailure(`${selector} is not a valid selector: ${messageOf(error).split('\n')[0]}`);
  });
  if (count === 0) throw stepFailure(`Nothing visible matches ${selector}.`);
  return found.first();
}

// Playwright's own actions wait for the page to be still by real time, so the mouse is used raw.
async function pointOf(session: PageSession, target: Target): Promise<Point> {
  if (typeof target !== 'string') return target;
  const element = await find(session, target);
  await element.evaluate((node) => node.scrollIntoView({ block: 'nearest', behavior: 'instant' }));
  const box = await element.boundingBox();
  if (!box) throw stepFailure(`Nothing visible matches ${target}.`);
  const middle = (start: number, size: number, limit: number): number =>
    Math.round((Math.max(start, 0) + Math.min(start + size, limit)) / 2);
  return [middle(box.x, box.width, VIEWPORT.width), middle(box.y, box.height, VIEWPORT.height)];
}

async function click(session: PageSession, target: Target): Promise<void> {
  const { mouse } = session.page;
  await mouse.move(...(await pointOf(session, target)));
  await mouse.down();
  // Games read the button's state once a frame, and would miss a press that ends at once.
  await session.clock.advance(CLICK_HOLD_MS);
  await mouse.up();
}

async function drag({ page, clock }: PageSession, from: Point, to: Point): Promise<void> {
  await page.mouse.move(...from);
  await page.mouse.down();
  for (let move = 1; move <= DRAG_MOVES; move++) {
    const along = (axis: 0 | 1): number =>
      from[axis] + ((to[axis] - from[axis]) * move) / DRAG_MOVES;
    await page.mouse.move(Math.round(along(0)), Math.round(along(1)));
    await clock.advance(FRAME_MS);
  }
  await page.mouse.up();
}

async function pressKey({ page, clock }: PageSession, combination: string): Promise<void> {
  const keys = combination.split(/(?<=[^+])\+/);
  for (const key of keys) {
    await page.keyboard.down(key).catch((error: unknown) => {
      if (!/Unknown key/.test(messageOf(error))) throw error;
      throw stepFailure(`There is no key named ${key}. Use a name such as Enter or ArrowLeft.`);
    });
  }
  await clock.advance(FRAME_MS);
  for (const key of keys.toReversed()) await page.keyboard.up(key);
}

async function choose(session: PageSession, selector: string, value: string): Promise<void> {
  const list = await find(session, selector);
  const chosen = await list.evaluate((node, wanted) => {
    if (!(node instanceof HTMLSelectElement)) return false;
    const option = [...node.options].find(({ value, label }) => [value, label].includes(wanted));
    if (!option) return false;
    option.selected = true;
    for (const type of ['input', 'change']) node.dispatchEvent(new Event(type, { bubbles: true }));
    return true;
  }, value);
  if (!chosen) throw stepFailure(`${selector} has no option ${value}.`);
}

type Action = Exclude<Step, { do: 'open' | 'advance' | 'state' }>;

async function act(session: PageSession, step: Action): Promise<void> {
  const { page } = session;
  switch (step.do) {
    case 'click':
      return click(session, step.target);
    case 'type':
      if (step.target) await click(session, step.target);
      return page.keyboard.type(step.text);
    case 'select':
      return choose(session, step.target, step.value);
    case 'key':
      return pressKey(session, step.key);
    case 'drag':
      return drag(session, step.from, step.to);
    case 'wheel':
      await page.mouse.move(...(await pointOf(session, step.target)));
      return page.mouse.wheel(0, step.deltaY);
    case 'scroll':
      return page.evaluate(
        (top) => scrollBy({ top, behavior: 'instant' }),
        step.screens * VIEWPORT.height,
      );
  }
}

async function actAndReact(session: PageSession, step: Action): Promise<void> {
  const { clock } = session;
  await act(session, step);
  await clock.settle();
  await clock.step(FRAME_MS);
  await clock.step(REACTION_MS);
  await clock.advanceUntilQuiet(1);
}

/** Does one step, and lets the app answer it. */
export async function performStep(session: PageSession, step: Step): Promise<void> {
  if (step.do === 'open') await session.open(step.url);
  else if (step.do === 'advance') await session.advance(step.ms);
  else if (step.do !== 'state') await session.guard(actAndReact(session, step));
}
