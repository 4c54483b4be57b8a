import { FRAME_MS } from '../page/clock.ts';
import type { PageSession } from '../page/session.ts';
import { type Step, type StepOf, VIEWPORT } from '../../protocol/scenario.ts';
import { messageOf } from '../../support/errors.ts';
import { find, pointOf, stepFailure } from './locate.ts';
import { resize, setConditions, setNetwork, startAfresh, traverse } from './surroundings.ts';
import { drop, paste, upload } from './transfer.ts';

const DRAG_MOVES = 3;
const CLICK_HOLD_MS = 20;
/** One long frame, so that transitions and debounced work end without many frames being drawn. */
const REACTION_MS = 400;

type Click = Pick<StepOf<'click'>, 'target' | 'button' | 'count'>;

async function click(session: PageSession, { target, button, count = 1 }: Click): Promise<void> {
  const { mouse } = session.page;
  await mouse.move(...(await pointOf(session, target)));
  for (let clickCount = 1; clickCount <= count; clickCount++) {
    await mouse.down({ button, clickCount });
    // Games read the button's state once a frame, and would miss a press that ends at once.
    await session.clock.advance(CLICK_HOLD_MS);
    await mouse.up({ button, clickCount });
  }
}

async function drag(session: PageSession, step: StepOf<'drag'>): Promise<void> {
  const { page, clock } = session;
  const from = await pointOf(session, step.from);
  await page.mouse.move(...from);
  await page.mouse.down();
  const to = await pointOf(session, step.to);
  for (let move = 1; move <= DRAG_MOVES; move++) {
    const along = (axis: 0 | 1): number =>
      from[axis] + ((to[axis] - from[axis]) * move) / DRAG_MOVES;
    await page.mouse.move(Math.round(along(0)), Math.round(along(1)));
    await clock.advance(FRAME_MS);
  }
  // An element accepts a drop in `dragover`, which comes only with a second move over it.
  if (typeof step.to === 'string') await page.mouse.move(...to);
  await page.mouse.up();
}

/** Runs in the page. Sets a value that cannot be typed, or selects the text that typing replaces. */
function prepareField([node]: Element[], text: string): 'set' | 'selected' | 'no field' {
  if (!(node instanceof HTMLElement)) return 'no field';
  node.focus();
  if (node instanceof HTMLInputElement && /^(range|color|date|time|month|week)/.test(node.type)) {
    // A framework may watch the element's own `value`, and would then see no change.
    Reflect.set(HTMLInputElement.prototype, 'value', text, node);
    for (const type of ['input', 'change']) node.dispatchEvent(new Event(type, { bubbles: true }));
    return 'set';
  }
  if (node instanceof HTMLInputElement || node instanceof HTMLTextAreaElement) node.select();
  else if (node.isContentEditable) getSelection()?.selectAllChildren(node);
  else return 'no field';
  return 'selected';
}

async function fill(session: PageSession, { target, text }: StepOf<'fill'>): Promise<void> {
  const { keyboard } = session.page;
  const outcome = await (await find(session, target)).evaluateAll(prepareField, text);
  if (outcome === 'no field') throw stepFailure(`${target} is not a field.`);
  if (outcome === 'set') return;
  if (!text) return keyboard.press('Delete');
  // The last letter is a real key press, for fields that listen to the keyboard.
  const letters = [...text];
  const last = letters.pop() as string;
  if (letters.length > 0) await keyboard.insertText(letters.join(''));
  await keyboard.type(last);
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

type Action = Exclude<
  Step,
  { do: 'open' | 'advance' | 'state' | 'network' | 'storage' | 'socket' }
>;

async function act(session: PageSession, step: Action): Promise<void> {
  const { page } = session;
  switch (step.do) {
    case 'back':
    case 'forward':
      return traverse(session, step.do);
    case 'click':
      return click(session, step);
    case 'hover':
      return page.mouse.move(...(await pointOf(session, step.target)));
    case 'type':
      if (step.target) await click(session, { target: step.target });
      return page.keyboard.type(step.text);
    case 'fill':
      return fill(session, step);
    case 'paste':
      return paste(session, step.text);
    case 'select':
      return choose(session, step.target, step.value);
    case 'upload':
      return upload(session, step, () => click(session, { target: step.target }));
    case 'drop':
      return drop(session, step);
    case 'key':
      if (step.target)
        await (await find(session, step.target)).evaluateAll(([node]) => node?.focus());
      return pressKey(session, step.key);
    case 'drag':
      return drag(session, step);
    case 'wheel':
      await page.mouse.move(...(await pointOf(session, step.target)));
      return page.mouse.wheel(0, step.deltaY);
    case 'scroll':
      return page.evaluate(
        (top) => scrollBy({ top, behavior: 'instant' }),
        step.screens * VIEWPORT.height,
      );
    case 'resize':
      return resize(session, step.width);
    case 'theme':
      return page.emulateMedia({ colorScheme: step.scheme });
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
  switch (step.do) {
    case 'state':
      return;
    case 'open':
      if (step.fresh) await session.guard(startAfresh(session));
      return session.open(step.url);
    case 'advance':
      return session.advance(step.ms);
    case 'network':
      return session.guard(setNetwork(session, step.mode));
    case 'storage':
      return session.guard(setConditions(session, { isStorageFull: step.mode === 'full' }));
    case 'socket':
      return session.guard(setConditions(session, { messages: step.messages }));
    default:
      return session.guard(actAndReact(session, step));
  }
}
