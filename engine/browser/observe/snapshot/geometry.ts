import type { Rect, Zone } from '../../../protocol/observe.ts';

const ZONES: readonly (readonly Zone[])[] = [
  ['top-left', 'top-center', 'top-right'],
  ['middle-left', 'center', 'middle-right'],
  ['bottom-left', 'bottom-center', 'bottom-right'],
];

export function viewportRect(): Rect {
  return { x: 0, y: 0, width: window.innerWidth, height: window.innerHeight };
}

export function intersect(a: Rect, b: Rect): Rect {
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x);
  const height = Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y);
  return { x, y, width, height };
}

/** False also for the one-pixel boxes that hide content from all but screen readers. */
export function canBeSeen({ width, height }: Rect): boolean {
  return width > 1 && height > 1;
}

export function pointIn(rect: Rect, across = 0.5, down = 0.5): [number, number] {
  return [rect.x + rect.width * across, rect.y + rect.height * down];
}

export function zoneOf(rect: Rect): Zone {
  const [x, y] = pointIn(rect);
  const third = (place: number, size: number): number =>
    Math.min(2, Math.floor((3 * place) / size));
  return ZONES[third(y, window.innerHeight)]?.[third(x, window.innerWidth)] ?? 'center';
}

export function gapBetween(a: Rect, b: Rect): number {
  const across = Math.max(0, a.x - b.x - b.width, b.x - a.x - a.width);
  const down = Math.max(0, a.y - b.y - b.height, b.y - a.y - a.height);
  return Math.hypot(across, down);
}

export function rounded({ x, y, width, height }: Rect): Rect {
  const { round } = Math;
  return { x: round(x), y: round(y), width: round(width), height: round(height) };
}

export function scrollState(): { x: number; y: number; maxY: number } {
  const { scrollHeight, clientHeight } = document.scrollingElement ?? document.documentElement;
  return {
    x: Math.round(window.scrollX),
    y: Math.round(window.scrollY),
    maxY: Math.max(0, scrollHeight - clientHeight),
  };
}
