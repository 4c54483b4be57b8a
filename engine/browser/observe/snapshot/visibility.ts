import type { Rect } from '../../../protocol/observe.ts';
import { labelsOf } from './controls.ts';
import { elementAt, isInline, isWithin } from './dom.ts';
import { canBeSeen, intersect, pointIn, viewportRect } from './geometry.ts';

/** What scrolling and clipping ancestors leave in view, for each way of being positioned. */
export interface Clips {
  readonly flow: Rect;
  readonly absolute: Rect;
}

export function clipFor({ position }: CSSStyleDeclaration, clips: Clips): Rect {
  if (position === 'fixed') return viewportRect();
  return position === 'absolute' ? clips.absolute : clips.flow;
}

export function clipsInside(element: Element, style: CSSStyleDeclaration, outer: Clips): Clips {
  let flow = clipFor(style, outer);
  // The overflow of these two applies to the viewport instead.
  if (!isInline(style) && !element.matches('html, body') && style.overflow !== 'visible') {
    flow = intersect(flow, element.getBoundingClientRect());
  }
  const holdsAbsolute = style.position !== 'static' || style.transform !== 'none';
  return { flow, absolute: holdsAbsolute ? flow : outer.absolute };
}

export function hidesAllInside(style: CSSStyleDeclaration): boolean {
  return style.display === 'none' || style.opacity === '0' || style.contentVisibility === 'hidden';
}

export function isDrawn(element: Element): boolean {
  const style = getComputedStyle(element);
  const box = element.getBoundingClientRect();
  const isPushedAway = box.right + window.scrollX < 0;
  return (
    !hidesAllInside(style) && style.visibility === 'visible' && canBeSeen(box) && !isPushedAway
  );
}

const SAMPLE_PLACES = [0.5, 0.15, 0.85];

/** True when a click would land on something else at each of nine points. */
export function isCovered(control: Element, rect: Rect): boolean {
  const ignoresPointer = getComputedStyle(control).pointerEvents === 'none';
  const parts = [control, ...labelsOf(control)];
  const isReachedAt = (across: number, down: number): boolean => {
    const hit = elementAt(...pointIn(rect, across, down));
    if (ignoresPointer) return hit !== null && isWithin(control, hit);
    return parts.some((part) => isWithin(hit, part));
  };
  return !SAMPLE_PLACES.some((down) => SAMPLE_PLACES.some((across) => isReachedAt(across, down)));
}

/** True when something with a solid background lies over the middle of `rect`. */
export function isPaintedOver(element: Element, rect: Rect): boolean {
  if (getComputedStyle(element).pointerEvents === 'none') return false;
  const hit = elementAt(...pointIn(rect));
  if (!hit || isWithin(hit, element) || isWithin(element, hit)) return false;
  const { backgroundColor, opacity } = getComputedStyle(hit);
  return backgroundColor.startsWith('rgb(') && opacity === '1';
}
