// The page as it is drawn: open shadow roots in place of their hosts' children, slots filled.
import { REDACTED } from './redact.ts';

export function drawnChildren(element: Element): Node[] {
  if (element.shadowRoot) return [...element.shadowRoot.childNodes];
  const assigned = element instanceof HTMLSlotElement ? element.assignedNodes() : [];
  if (assigned.length > 0) return assigned;
  if (element instanceof HTMLDetailsElement && !element.open) {
    return [...element.children].filter(({ localName }) => localName === 'summary').slice(0, 1);
  }
  return [...element.childNodes];
}

export function parentOrHost(element: Element): Element | null {
  const parent = element.parentNode;
  return parent instanceof ShadowRoot ? parent.host : element.parentElement;
}

/** The element itself, then each element that it is drawn inside. */
export function* lineage(element: Element | null): Generator<Element> {
  for (let at = element; at; at = at.assignedSlot ?? parentOrHost(at)) yield at;
}

export function isWithin(element: Element | null, ancestor: Element): boolean {
  for (const at of lineage(element)) if (at === ancestor) return true;
  return false;
}

export function elementAt(x: number, y: number): Element | null {
  let hit = document.elementFromPoint(x, y);
  while (hit?.shadowRoot) {
    const inner = hit.shadowRoot.elementFromPoint(x, y);
    if (!inner || inner === hit) break;
    hit = inner;
  }
  return hit;
}

/** The document and every open shadow root in it. */
export function listRoots(): (Document | ShadowRoot)[] {
  const roots: (Document | ShadowRoot)[] = [document];
  for (const root of roots) {
    for (const { shadowRoot } of root.querySelectorAll('*')) if (shadowRoot) roots.push(shadowRoot);
  }
  return roots;
}

export function collapseSpace(text: string | null | undefined): string {
  return (text ?? '').replace(/\s+/g, ' ').trim();
}

export function isInline({ display }: CSSStyleDeclaration): boolean {
  return display === 'inline' || display === 'contents';
}

/** True where text is drawn as dots. */
export function isMasked(style: CSSStyleDeclaration): boolean {
  return !['', 'none'].includes(style.getPropertyValue('-webkit-text-security'));
}

const FIELDS = new Set(['select', 'textarea', 'input']);

export function isField({ localName }: Element): boolean {
  return FIELDS.has(localName);
}

/** The words drawn inside an element, without those of form fields. */
export function drawnText(element: Element): string {
  return collapseSpace(gatherText(element));
}

function gatherText(element: Element): string {
  const style = getComputedStyle(element);
  if (style.display === 'none' || isField(element) || element instanceof SVGTitleElement) return '';
  const parts = drawnChildren(element).map((child) => {
    if (child instanceof Element) return gatherText(child);
    if (!(child instanceof Text) || style.visibility !== 'visible') return '';
    return isMasked(style) ? REDACTED : child.data;
  });
  return isInline(style) && element.localName !== 'br' ? parts.join('') : ` ${parts.join('')} `;
}
