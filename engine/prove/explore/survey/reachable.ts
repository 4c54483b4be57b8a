// Whether a pointer can get at an element.
import { elementAt, isWithin, lineage } from '../../../browser/observe/snapshot/dom.ts';
import { intersect, pointIn, viewportRect } from '../../../browser/observe/snapshot/geometry.ts';
import type { Rect } from '../../../protocol/observe.ts';

/** `away`: it takes scrolling to tell. */
export type Reachability = 'hidden' | 'covered' | 'away' | 'here';

export function visiblePartOf(element: Element): Rect {
  const { x, y, width, height } = intersect(viewportRect(), element.getBoundingClientRect());
  return { x, y, width, height };
}

function isScrolledAway(element: Element, [x, y]: readonly [number, number]): boolean {
  return [...lineage(element)].slice(1).some((outer) => {
    if (outer.scrollHeight <= outer.clientHeight && outer.scrollWidth <= outer.clientWidth)
      return false;
    const { left, right, top, bottom } = outer.getBoundingClientRect();
    const isOutside = x < left || x > right || y < top || y > bottom;
    return isOutside && /auto|scroll/.test(getComputedStyle(outer).overflow);
  });
}

export function reachabilityOf(element: Element): Reachability {
  if (!element.checkVisibility({ checkVisibilityCSS: true })) return 'hidden';
  const box = element.getBoundingClientRect();
  const isPushedAway = box.right + scrollX <= 0 || box.bottom + scrollY <= 0;
  if (box.width < 2 || box.height < 2 || element.matches(':disabled')) return 'hidden';
  const part = visiblePartOf(element);
  const isInView = part.width > 0 && part.height > 0;
  if (isInView && isWithin(elementAt(...pointIn(part)), element)) return 'here';
  if (isScrolledAway(element, pointIn(box))) return 'away';
  if (isInView) return 'covered';
  return isPushedAway || box.left >= document.documentElement.scrollWidth ? 'hidden' : 'away';
}
