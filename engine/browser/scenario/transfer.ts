// The steps that hand the app a file or a text from outside.
import type { ElementHandle, FileChooser } from 'playwright-core';
import type { Point, StepOf } from '../../protocol/scenario.ts';
import type { PageSession } from '../page/session.ts';
import { countMatches, pointOf, stepFailure } from './locate.ts';

type FileStep = StepOf<'upload' | 'drop'>;

interface Delivery {
  readonly name: string;
  readonly type?: string;
  readonly base64: string;
  /** Where it is dropped. Without this it is chosen in a file input. */
  readonly point?: Point;
}

function deliveryOf({ name, type, content, encoding }: FileStep): Delivery {
  return { name, type, base64: Buffer.from(content, encoding).toString('base64') };
}

/** Runs in the page, so that the file's date is the virtual clock's. */
function deliver(node: Node, { name, type, base64, point }: Delivery): void {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([bytes], name, { type, lastModified: Date.now() }));
  const init = { bubbles: true, cancelable: true, composed: true };
  if (!point) {
    (node as HTMLInputElement).files = dataTransfer.files;
    for (const event of ['input', 'change']) node.dispatchEvent(new Event(event, init));
    return;
  }
  const [clientX, clientY] = point;
  for (const event of ['dragenter', 'dragover', 'drop']) {
    const under = document.elementFromPoint(clientX, clientY) ?? node;
    under.dispatchEvent(new DragEvent(event, { ...init, dataTransfer, clientX, clientY }));
  }
}

/** The target is a file input, which may be hidden, or a control that opens the file chooser. */
export async function upload(
  session: PageSession,
  step: StepOf<'upload'>,
  click: () => Promise<void>,
): Promise<void> {
  const { page, clock } = session;
  if (typeof step.target === 'string') {
    const input = page.locator(step.target).and(page.locator('input[type=file]'));
    if ((await countMatches(input, step.target)) > 0)
      return input.first().evaluate(deliver, deliveryOf(step));
  }
  const inputs: ElementHandle[] = [];
  const note = (chooser: FileChooser): void => void inputs.push(chooser.element());
  page.on('filechooser', note);
  try {
    await click();
    await clock.settle();
  } finally {
    page.off('filechooser', note);
  }
  if (!inputs[0]) throw stepFailure(`${String(step.target)} opens no file chooser.`);
  await inputs[0].evaluate(deliver, deliveryOf(step));
}

export async function drop(session: PageSession, step: StepOf<'drop'>): Promise<void> {
  const point = await pointOf(session, step.target);
  await session.page.locator(':root').evaluate(deliver, { ...deliveryOf(step), point });
}

/** Runs in the page. Returns false if the app has taken the text for itself. */
function offerText(text: string): boolean {
  const clipboardData = new DataTransfer();
  clipboardData.setData('text/plain', text);
  const init = { clipboardData, bubbles: true, cancelable: true, composed: true };
  return (document.activeElement ?? document).dispatchEvent(new ClipboardEvent('paste', init));
}

export async function paste({ page }: PageSession, text: string): Promise<void> {
  if (await page.evaluate(offerText, text)) await page.keyboard.insertText(text);
}
