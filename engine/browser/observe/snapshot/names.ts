import type { NameEvidence, NameSource } from '../../../protocol/observe.ts';
import { isEditingHost, labelsOf, valueOf } from './controls.ts';
import { collapseSpace, drawnText } from './dom.ts';
import { REDACTED, redact } from './redact.ts';

const MAX_NAME_LENGTH = 120;
const STRONG_SOURCES: readonly NameSource[] = ['text', 'aria-label'];

export function clipText(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1)}…`;
}

function labelledBy(element: Element): string {
  const root = element.getRootNode() as Document | ShadowRoot;
  const ids = element.getAttribute('aria-labelledby')?.split(/\s+/) ?? [];
  return ids.map((id) => root.getElementById(id)?.textContent ?? '').join(' ');
}

function ownOrInner(element: Element, attribute: string): string | null | undefined {
  const holder = element.hasAttribute(attribute)
    ? element
    : element.querySelector(`[${attribute}]`);
  return holder?.getAttribute(attribute);
}

/** The words on a control. What was typed into it is its value instead. */
export function captionOf(element: Element): string {
  return isEditingHost(element) ? '' : redact(drawnText(element));
}

/** The best name that a control has, with where it came from and how far it can be trusted. */
export function nameOf(element: Element): NameEvidence {
  const offers: [NameSource, string | null | undefined][] = [
    ['aria-label', labelledBy(element)],
    ['aria-label', element.getAttribute('aria-label')],
    ['text', labelsOf(element).map(drawnText).join(' ')],
    ['text', captionOf(element)],
    ['text', ownOrInner(element, 'alt')],
    ['aria-label', ownOrInner(element, 'aria-label')],
    ['title', ownOrInner(element, 'title')],
    ['title', element.querySelector('svg title')?.textContent],
    ['placeholder', element.getAttribute('placeholder')],
    ['value', valueOf(element)],
  ];
  const names = offers
    // Icon fonts draw private-use characters, which say nothing.
    .map(([source, text]) => ({
      source,
      text: redact(collapseSpace(text?.replace(/\p{Co}/gu, ''))),
    }))
    .filter(({ text }) => text !== '' && text !== REDACTED);
  const worded = names.find(({ text }) => /[\p{L}\p{N}]/u.test(text));
  const best = worded ?? names[0];
  if (!best) return { name: '', nameSource: 'unknown', nameStatus: 'unknown' };
  return {
    name: clipText(best.text, MAX_NAME_LENGTH),
    nameSource: best.source,
    nameStatus: worded && STRONG_SOURCES.includes(best.source) ? 'strong' : 'weak',
  };
}
