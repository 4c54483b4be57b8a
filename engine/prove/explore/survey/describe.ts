// Turns usable elements into plain data for the engine.
import { lineage } from '../../../browser/observe/snapshot/dom.ts';
import { clipText, nameOf } from '../../../browser/observe/snapshot/names.ts';
import { createSelectorMaker } from '../../../browser/observe/snapshot/selector.ts';
import type { Control, Field, Form, Named } from './api.ts';
import { FIELDS, type Usable } from './controls.ts';
import { type Listener, listenersOf, textOf } from './listeners.ts';
import { visiblePartOf } from './reachable.ts';

const BUTTONS = 'button, input[type=submit]';
const LIMITS = ['min', 'max', 'minlength', 'pattern', 'placeholder'];
const MAX_LABELLED_TEXT = 300;
const MAX_FIELDS = 12;
/** How far up from a field its button is looked for. */
const FORM_DEPTH = 4;

export function isAimedAt(listeners: readonly Listener[], hints: readonly string[]): boolean {
  return listeners.some((listener) => hints.some((hint) => textOf(listener).includes(hint)));
}

function labelOf(element: Element): string | undefined {
  if (element.textContent.length > MAX_LABELLED_TEXT) return undefined;
  const { name, nameSource } = nameOf(element);
  return nameSource === 'value' && element.matches(FIELDS)
    ? undefined
    : clipText(name, 40) || undefined;
}

function holderOf(field: Element): Element {
  const near = [...lineage(field)].slice(1, FORM_DEPTH);
  return field.closest('form') ?? near.find((outer) => outer.querySelector(BUTTONS)) ?? field;
}

/** A button in a row below a search field does not send the field. */
function isOfAnItem(button: Element, holder: Element): boolean {
  const item = button.closest('li, tr, article, [role=row], [role=listitem]');
  return !!item && !item.contains(holder);
}

export class Describer {
  private readonly selectorOf = createSelectorMaker();
  private readonly hints: readonly string[];

  constructor(hints: readonly string[]) {
    this.hints = hints;
  }

  private named({ element, listeners }: Pick<Usable, 'element' | 'listeners'>): Named {
    const target = this.selectorOf(element);
    const handlers = listeners.map((listener) => textOf(listener).slice(0, 60));
    const label = labelOf(element);
    const place = target.replace(/:nth-of-type\(\d+\)/g, '');
    return {
      target,
      label,
      kind: [place, element.classList[0], ...handlers].join(' '),
      isAimed: isAimedAt(listeners, this.hints) || this.hints.includes(target),
    };
  }

  control(usable: Usable): Control {
    const { element, gestures } = usable;
    const rect = visiblePartOf(element);
    return {
      ...this.named(usable),
      gestures,
      rect: rect.width > 0 && rect.height > 0 ? rect : undefined,
      isLink: element.matches('a[href], [role=tab], nav button'),
      isCanvas: element.matches('canvas'),
      accept: element.getAttribute('accept') ?? undefined,
    };
  }

  private field(usable: Usable): Field {
    const element = usable.element as HTMLInputElement | HTMLSelectElement;
    const named = this.named(usable);
    const attribute = (name: string): string | undefined => element.getAttribute(name) ?? undefined;
    const words = ['name', 'id', 'placeholder', 'inputmode', 'formcontrolname'].map(attribute);
    const options = element instanceof HTMLSelectElement ? [...element.options] : [];
    return {
      ...named,
      type: element instanceof HTMLInputElement ? element.type : element.localName,
      words: [named.label, ...words].flatMap((word) => word || []),
      value: element.value ?? element.textContent,
      options: options.filter(({ disabled }) => !disabled).map(({ value }) => value),
      limits: Object.fromEntries(LIMITS.map((name) => [name, attribute(name)])),
    };
  }

  forms(usable: readonly Usable[]): Form[] {
    const byHolder = new Map<Element, Usable[]>();
    for (const field of usable.filter(({ element }) => element.matches(FIELDS))) {
      const holder = holderOf(field.element);
      byHolder.set(holder, [...(byHolder.get(holder) ?? []), field]);
    }
    return [...byHolder].map(([holder, members]) => {
      // A button may stay disabled until the fields are filled.
      const buttons = [...holder.querySelectorAll<HTMLButtonElement>(BUTTONS)].filter((one) =>
        one.checkVisibility({ checkVisibilityCSS: true }),
      );
      const follows = (one: Element): boolean =>
        Boolean(
          (members.at(-1)?.element.compareDocumentPosition(one) ?? 0) &
          Node.DOCUMENT_POSITION_FOLLOWING,
        );
      const element =
        buttons.find(({ form, type }) => form && type === 'submit') ??
        buttons.find((one) => follows(one) && !isOfAnItem(one, holder));
      const submit = element && this.named({ element, listeners: listenersOf(element) });
      const fields = members.slice(0, MAX_FIELDS).map((member) => this.field(member));
      const boxes = usable.filter(
        (one) =>
          one.element.matches('[type=checkbox]:not(:checked)') &&
          one.element.closest('form') === holder,
      );
      return {
        fields,
        boxes: boxes.slice(0, 2).map((box) => this.named(box)),
        submit,
        isAimed:
          isAimedAt(listenersOf(holder), this.hints) ||
          [submit, ...fields].some((one) => one?.isAimed),
      };
    });
  }
}
