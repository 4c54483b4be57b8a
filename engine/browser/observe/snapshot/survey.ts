import type { Rect } from '../../../protocol/observe.ts';
import { declaredRole, isEditingHost, looksClickable } from './controls.ts';
import { drawnChildren, isField, isInline, isMasked } from './dom.ts';
import { canBeSeen, intersect, viewportRect } from './geometry.ts';
import { REDACTED } from './redact.ts';
import {
  type Clips,
  clipFor,
  clipsInside,
  hidesAllInside,
  isCovered,
  isDrawn,
  isPaintedOver,
} from './visibility.ts';

export interface SeenControl {
  readonly kind: 'control';
  /** What a visitor points at. For a hidden field that is its label. */
  readonly element: Element;
  /** What has the name and the state. */
  readonly subject: Element;
  readonly role: string;
  readonly layer: string;
  readonly rect: Rect;
  readonly covered: boolean;
}

export interface SeenContent {
  readonly kind: 'text' | 'heading' | 'image' | 'canvas' | 'frame' | 'video';
  readonly element: Element;
  readonly rect: Rect;
  text: string;
}

export type Seen = SeenControl | SeenContent;

/** The layer of an element, given its parent's. Undefined leaves it out. */
export type LayerOf = (element: Element, inherited: string | undefined) => string | undefined;

interface Place {
  readonly clips: Clips;
  readonly layer: string | undefined;
  /** The nearest element that starts a line of text. */
  readonly block: Element;
  readonly insideControl: boolean;
}

const MEDIA: Readonly<Record<string, SeenContent['kind']>> = {
  canvas: 'canvas',
  iframe: 'frame',
  img: 'image',
  video: 'video',
};

/** All that is in view, in the order of the document. */
export function surveyPage(layerOf: LayerOf): Seen[] {
  const seen: Seen[] = [];
  const root = document.documentElement;
  const clips = { flow: viewportRect(), absolute: viewportRect() };
  visit(root, { clips, layer: undefined, block: root, insideControl: false }, seen, layerOf);
  return seen;
}

function visit(element: Element, outer: Place, seen: Seen[], layerOf: LayerOf): void {
  const style = getComputedStyle(element);
  if (hidesAllInside(style)) return;
  const layer = layerOf(element, outer.layer);
  const rect = intersect(element.getBoundingClientRect(), clipFor(style, outer.clips));
  const isShown = layer !== undefined && style.visibility === 'visible';
  const isInView = isShown && canBeSeen(rect);
  const declared = isInView ? declaredControl(element, rect, layer) : undefined;
  const start = seen.length;

  const media = MEDIA[element.localName];
  if (media && isInView && !outer.insideControl) {
    const text = element.getAttribute('alt') ?? element.getAttribute('aria-label') ?? '';
    if (text || media !== 'image') seen.push({ kind: media, element, rect, text });
  }
  if (!media && !isField(element) && !isEditingHost(element)) {
    const place: Place = {
      clips: clipsInside(element, style, outer.clips),
      layer,
      block: isInline(style) ? outer.block : element,
      insideControl: outer.insideControl || declared !== undefined,
    };
    if (element.localName === 'br') addSpace(seen);
    for (const child of drawnChildren(element)) {
      if (child instanceof Element) visit(child, place, seen, layerOf);
      else if (child instanceof Text && isShown && !place.insideControl) {
        addText(child, element, place, seen);
      }
    }
  }

  if (declared) addDeclared(declared, start, seen);
  else if (isInView && !outer.insideControl && looksClickable(element, style)) {
    addClickable(element, rect, layer, start, seen);
  }
}

function declaredControl(element: Element, rect: Rect, layer: string): SeenControl | undefined {
  const field = element instanceof HTMLLabelElement ? element.control : null;
  const subject = field && !isDrawn(field) ? field : element;
  const role = declaredRole(subject);
  if (!role) return undefined;
  const covered = isCovered(element, rect);
  return { kind: 'control', element, subject, role, layer, rect, covered };
}

/** A button that fills a link is one control to a visitor, and the inner one stands for both. */
function addDeclared(control: SeenControl, start: number, seen: Seen[]): void {
  const inner = seen.slice(start);
  const wrapsOne = inner.length === 1 && control.element.textContent?.trim() === textOf(inner[0]);
  if (!wrapsOne || inner[0]?.kind !== 'control') seen.splice(start, 0, control);
}

function textOf(seen: Seen | undefined): string | undefined {
  return seen?.element.textContent?.trim();
}

const MAX_LINES_IN_CLICKABLE = 4;

/** A guess must not swallow a panel that merely takes the focus or hears clicks. */
function addClickable(
  element: Element,
  rect: Rect,
  layer: string,
  start: number,
  seen: Seen[],
): void {
  if (element instanceof HTMLLabelElement && element.control) return;
  const inner = seen.slice(start);
  const holdsMore = inner.some(({ kind }) => kind === 'control' || kind === 'canvas');
  if (holdsMore || inner.length > MAX_LINES_IN_CLICKABLE) return;
  const covered = isCovered(element, rect);
  seen.length = start;
  seen.push({
    kind: 'control',
    element,
    subject: element,
    role: 'clickable',
    layer,
    rect,
    covered,
  });
}

function addSpace(seen: Seen[]): void {
  const last = seen.at(-1);
  if (last && last.kind !== 'control') last.text += ' ';
}

function addText(node: Text, parent: Element, { clips, block }: Place, seen: Seen[]): void {
  if (node.data.trim() === '') return addSpace(seen);
  const range = document.createRange();
  range.selectNode(node);
  const rect = intersect(range.getBoundingClientRect(), clips.flow);
  if (!canBeSeen(rect) || isPaintedOver(parent, rect)) return;
  const style = getComputedStyle(parent);
  const text = isMasked(style) ? REDACTED : node.data;
  const last = seen.at(-1);
  const continuesLine = last?.element === block && !looksClickable(parent, style);
  if (last && last.kind !== 'control' && (continuesLine || last.element === parent)) {
    last.text += text;
    return;
  }
  const kind = block.closest('h1, h2, h3, h4, h5, h6, [role=heading]') ? 'heading' : 'text';
  seen.push({ kind, element: block, rect, text });
}
