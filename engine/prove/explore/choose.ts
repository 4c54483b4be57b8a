import type { Rect, SnapshotItem } from '../../protocol/observe.ts';
import type { Point, Step } from '../../protocol/scenario.ts';
import { shuffled } from '../../support/random.ts';
import type { Pressable } from './listeners.page.ts';

/** Something that a visitor could do next. */
export interface Move {
  /** The same for the same move on a later look at the page. */
  readonly key: string;
  readonly steps: readonly Step[];
}

/** They open a dialog of the browser's own, which is no part of the page. */
const NATIVE_PICKERS = new Set([
  'file',
  'color',
  'date',
  'time',
  'datetime-local',
  'month',
  'week',
]);
const TEXT_INPUTS: Record<string, string> = {
  text: 'dry dock',
  search: 'dock',
  email: 'visitor@example.com',
  url: 'https://example.com/',
  tel: '5550100',
  password: 'dry dock',
  number: '3',
};
const CANVAS_KEYS = ['ArrowRight', 'ArrowUp', 'Space', 'KeyW'];

function pointIn({ x, y, width, height }: Rect, across: number, down: number): Point {
  return [Math.round(x + width * across), Math.round(y + height * down)];
}

function stepsFor(item: SnapshotItem, pageUrl: string, random: () => number): Step[] {
  const { selector: target, inputType = '', rect, href, options = [] } = item;
  const label = item.name || undefined;
  const leavesSite =
    href !== undefined && URL.parse(href, pageUrl)?.origin !== new URL(pageUrl).origin;
  if (
    item.disabled ||
    NATIVE_PICKERS.has(inputType) ||
    (leavesSite && !href.startsWith('javascript:'))
  )
    return [];
  if (item.tag === 'select') {
    const value = shuffled(
      options.filter((option) => option !== item.value),
      random,
    )[0];
    return value === undefined ? [] : [{ do: 'select', target, value, label }];
  }
  if (inputType === 'range' || item.role === 'slider') {
    return [{ do: 'drag', from: pointIn(rect, 0.3, 0.5), to: pointIn(rect, 0.85, 0.5) }];
  }
  const text = TEXT_INPUTS[inputType] ?? (item.role === 'textbox' ? TEXT_INPUTS.text : undefined);
  if (text)
    return [
      { do: 'type', target, text },
      { do: 'key', key: 'Enter' },
    ];
  return [{ do: 'click', target, label }];
}

export function controlMoves(
  items: readonly SnapshotItem[],
  pageUrl: string,
  random: () => number,
): Move[] {
  return shuffled(items, random)
    .map((item) => ({
      key: `${item.selector} ${item.href ?? ''}`,
      steps: stepsFor(item, pageUrl, random),
    }))
    .filter(({ steps }) => steps.length > 0);
}

/** A canvas has no controls to read, so it gets what canvases usually answer to. */
export function canvasMoves(canvas: Rect, index: number): Move[] {
  const moves: Step[][] = [
    [{ do: 'drag', from: pointIn(canvas, 0.45, 0.5), to: pointIn(canvas, 0.62, 0.58) }],
    [{ do: 'wheel', target: pointIn(canvas, 0.5, 0.5), deltaY: -240 }],
    [{ do: 'click', target: pointIn(canvas, 0.5, 0.5) }],
    CANVAS_KEYS.map((key) => ({ do: 'key', key })),
  ];
  return moves.map((steps, move) => ({ key: `canvas ${index} ${move}`, steps }));
}

export function scrollMove(position: number): Move {
  return { key: `scroll ${position}`, steps: [{ do: 'scroll', screens: 0.9 }] };
}

/** Clicks on elements that listen for one, but that the snapshot does not know as controls. */
export function pressMoves(
  pressables: readonly Pressable[],
  known: readonly SnapshotItem[],
): Move[] {
  const isKnown = ([left, top]: Point): boolean =>
    known.some(
      ({ tag, rect: { x, y, width, height } }) =>
        tag !== 'canvas' && left >= x && left <= x + width && top >= y && top <= y + height,
    );
  return pressables
    .filter(({ point }) => !isKnown(point))
    .map(({ point, label }) => ({
      key: `press ${label || point.join()}`,
      steps: [{ do: 'click', target: point, label: label || undefined }],
    }));
}
