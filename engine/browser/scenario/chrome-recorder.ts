// Turns the steps that the Recorder panel of Chrome's DevTools exports as JSON into a scenario's.
import { z } from 'zod';
import { type Step, type Target, VIEWPORT, WIDTHS } from '../../protocol/scenario.ts';
import type { PageSession } from '../page/session.ts';
import { find, pointOf, stepFailure } from './locate.ts';

const chromeStepSchema = z.looseObject({
  type: z.string(),
  /** Ways to find one element. A list leads through shadow roots. */
  selectors: z.array(z.union([z.string(), z.array(z.string())])).optional(),
  target: z.string().optional(),
  frame: z.array(z.number()).optional(),
  url: z.string().optional(),
  value: z.string().optional(),
  key: z.string().optional(),
  button: z.string().optional(),
  offsetX: z.number().optional(),
  offsetY: z.number().optional(),
  width: z.number().optional(),
  y: z.number().optional(),
  download: z.number().optional(),
  latency: z.number().optional(),
});

export const chromeRecordingSchema = z.looseObject({ steps: z.array(chromeStepSchema).min(1) });

export type ChromeStep = z.infer<typeof chromeStepSchema>;

const MODIFIERS = new Set(['Control', 'Alt', 'Shift', 'Meta']);
const BUTTONS: Readonly<Record<string, 'middle' | 'right' | undefined>> = {
  auxiliary: 'middle',
  secondary: 'right',
};
/** The recording does not say how long its user waited. */
const WAIT = { ms: 1000, times: 10 };

function toPlaywright(part: string): string {
  const [, engine, rest = ''] = /^(aria|xpath|pierce|text)\/(.*)$/s.exec(part) ?? [];
  if (engine === 'pierce') return rest;
  if (engine === 'xpath') return `xpath=${rest}`;
  if (!engine) return part;
  const name = JSON.stringify(rest.replace(/\[role=".*"\]$/, ''));
  return engine === 'text'
    ? `:text(${name})`
    : `:is([aria-label=${name}], [placeholder=${name}], :text-is(${name}))`;
}

/** CSS comes first: it finds the element that was used, and not only one with its name. */
function selectorsOf({ selectors = [] }: ChromeStep): string[] {
  const chains = selectors.map((one) => [one].flat());
  const isByName = ([first = '']: string[]): number => Number(/^(aria|text)\//.test(first));
  return chains
    .sort((a, b) => isByName(a) - isByName(b))
    .map((chain) => chain.map(toPlaywright).join(' >> '));
}

/** It asks the donor's page what each step is aimed at, so the steps have to be played as they come. */
export class ChromeTranslator {
  private readonly session: PageSession;
  private readonly held = new Set<string>();
  private origin?: string;

  constructor(session: PageSession) {
    this.session = session;
  }

  private async match(step: ChromeStep): Promise<string | undefined> {
    for (const selector of selectorsOf(step)) {
      if (await find(this.session, selector).catch(() => undefined)) return selector;
    }
    return undefined;
  }

  /** Returns the selector that found the element. */
  private async waitFor(step: ChromeStep, waited: Step[]): Promise<string> {
    for (let tries = 0; tries < WAIT.times; tries++) {
      const selector = await this.match(step);
      if (selector) return selector;
      await this.session.advance(WAIT.ms);
      waited.push({ do: 'advance', ms: WAIT.ms });
    }
    throw stepFailure(`Nothing visible matches ${selectorsOf(step)[0] ?? 'its selectors'}.`);
  }

  /** On a canvas it matters where the pointer lands. */
  private async placeOf(
    selector: string,
    { offsetX = 0, offsetY = 0 }: ChromeStep,
  ): Promise<Target> {
    const element = await find(this.session, selector);
    if (!(await element.evaluate((node) => node.matches('canvas, [type=range]')))) return selector;
    await pointOf(this.session, selector);
    const { x = 0, y = 0 } = (await element.boundingBox()) ?? {};
    return [Math.round(x + offsetX), Math.round(y + offsetY)];
  }

  private async onElement(step: ChromeStep, waited: Step[]): Promise<Step[] | string> {
    const target = await this.waitFor(step, waited);
    const label =
      step.selectors
        ?.flat()
        .find((one) => one.startsWith('aria/'))
        ?.replace(/^aria\/|\[role=.*$/g, '') || undefined;
    if (step.type === 'waitForElement') return [];
    if (step.type === 'hover') return [{ do: 'hover', target, label }];
    const type = await (
      await find(this.session, target)
    ).evaluate((node) => (node as HTMLInputElement).type ?? '');
    if (type === 'file') return 'Chrome does not record the file. Add an upload step for it.';
    const isList = type.startsWith('select');
    if (step.type === 'change') {
      const { value = '' } = step;
      if (/checkbox|radio/.test(type)) return [];
      return [
        isList
          ? { do: 'select', target, value, label }
          : { do: 'fill', target, text: value, label },
      ];
    }
    // A list's own pop-up is no part of the page.
    if (isList) return [];
    const count = step.type === 'doubleClick' ? 2 : undefined;
    return [
      {
        do: 'click',
        target: await this.placeOf(target, step),
        label,
        count,
        button: BUTTONS[step.button ?? ''],
      },
    ];
  }

  private navigate({ url = '' }: ChromeStep): Step[] | string {
    const parsed = URL.parse(url);
    if (!parsed?.protocol.startsWith('http')) return [];
    this.origin ??= parsed.origin;
    if (parsed.origin !== this.origin) return `${parsed.origin} is not the app.`;
    return [{ do: 'open', url: parsed.pathname + parsed.search + parsed.hash }];
  }

  private press({ type, key = '' }: ChromeStep): Step[] {
    const isDown = type === 'keyDown';
    if (!MODIFIERS.has(key)) {
      const held = [...this.held].map((name) => name.replace('Meta', 'Control'));
      return isDown ? [{ do: 'key', key: [...held, key === ' ' ? 'Space' : key].join('+') }] : [];
    }
    if (isDown) this.held.add(key);
    else this.held.delete(key);
    return [];
  }

  private async scroll(step: ChromeStep): Promise<Step[]> {
    const target = await this.match(step);
    const { y = 0 } = step;
    if (!target)
      return [
        {
          do: 'scroll',
          screens: (y - (await this.session.page.evaluate(() => scrollY))) / VIEWPORT.height,
        },
      ];
    const top = await (await find(this.session, target)).evaluate((node) => node.scrollTop);
    return [{ do: 'wheel', target, deltaY: y - top }];
  }

  /** The steps to play next, or why there are none. Time that passed on the way is added to `waited`. */
  async translate(step: ChromeStep, waited: Step[]): Promise<Step[] | string> {
    if (step.frame?.length || (step.target ?? 'main') !== 'main')
      return 'It is in a frame or another tab.';
    switch (step.type) {
      case 'navigate':
        return this.navigate(step);
      case 'setViewport': {
        const width = Math.min(
          Math.max(Math.round(step.width ?? VIEWPORT.width), WIDTHS.least),
          WIDTHS.most,
        );
        return width === this.session.page.viewportSize()?.width ? [] : [{ do: 'resize', width }];
      }
      case 'waitForElement':
        if (step.visible === false || step.count === 0) return [{ do: 'advance', ms: WAIT.ms }];
        return this.onElement(step, waited);
      case 'click':
      case 'doubleClick':
      case 'hover':
      case 'change':
        return this.onElement(step, waited);
      case 'keyDown':
      case 'keyUp':
        return this.press(step);
      case 'scroll':
        return this.scroll(step);
      case 'emulateNetworkConditions':
        return [
          {
            do: 'network',
            mode: step.download === 0 ? 'offline' : step.latency ? 'slow' : 'normal',
          },
        ];
      case 'close':
        return [];
      default:
        return 'A scenario has no such step.';
    }
  }
}
