// The elements that a visitor could use, and how.
import { lineage, listRoots } from '../../../browser/observe/snapshot/dom.ts';
import type { Gesture } from './api.ts';
import { type Listener, delegationsOf, listenersOf, selectAll } from './listeners.ts';
import { reachabilityOf } from './reachable.ts';

export interface Usable {
  readonly element: Element;
  readonly listeners: readonly Listener[];
  readonly gestures: readonly Gesture[];
}

const GESTURE_OF: Readonly<Record<string, Gesture | undefined>> = {
  click: 'click',
  mousedown: 'click',
  mouseup: 'click',
  pointerdown: 'click',
  pointerup: 'click',
  dblclick: 'double-click',
  contextmenu: 'right-click',
  mouseenter: 'hover',
  mouseover: 'hover',
  pointerenter: 'hover',
  pointerover: 'hover',
  mousemove: 'pointer',
  pointermove: 'pointer',
  keydown: 'keys',
  keyup: 'keys',
  keypress: 'keys',
  paste: 'paste',
  wheel: 'wheel',
  mousewheel: 'wheel',
  scroll: 'wheel',
  drop: 'drop',
};

const BUTTON_TYPES = ['button', 'submit', 'reset', 'image', 'checkbox', 'radio'];
const ROLES = [
  'button',
  'link',
  'tab',
  'menuitem',
  'option',
  'checkbox',
  'radio',
  'switch',
  'treeitem',
];
const PRESSED = [
  'a[href], button, summary',
  ...BUTTON_TYPES.map((type) => `input[type=${type}]`),
  ...ROLES.map((role) => `[role=${role}]`),
].join();
const NOT_TYPED = [...BUTTON_TYPES, 'file', 'hidden'].map((type) => `[type=${type}]`).join();
export const FIELDS = `input:not(${NOT_TYPED}, [readonly]), textarea:not([readonly]), select, [contenteditable]:not([contenteditable=false])`;

const MAX_ELEMENTS = 20_000;
const MAX_USABLE = 400;

export function gesturesOf(listeners: readonly Listener[]): Gesture[] {
  return [...new Set(listeners.flatMap(({ type }) => GESTURE_OF[type] ?? []))];
}

function leavesSite(element: Element): boolean {
  const link = element.closest('a[href]');
  return (
    link instanceof HTMLAnchorElement &&
    link.origin !== location.origin &&
    link.protocol !== 'javascript:'
  );
}

function listenersByElement(elements: readonly Element[]): Map<Element, Listener[]> {
  const found = new Map(elements.map((element) => [element, listenersOf(element)]));
  const holders: [EventTarget, Listener[]][] = [
    [window, listenersOf(window)],
    [document, listenersOf(document)],
    ...found,
  ];
  for (const [holder, own] of holders) {
    for (const [selector, listener] of own.length > 0 ? delegationsOf(holder, own) : []) {
      for (const inner of selectAll(holder instanceof Element ? holder : document, selector))
        found.set(inner, [...(found.get(inner) ?? []), listener]);
    }
  }
  return found;
}

function startsPointerCursor(element: Element): boolean {
  const points = (at: Element | null): boolean => !!at && getComputedStyle(at).cursor === 'pointer';
  return points(element) && !points(element.parentElement);
}

function nativeGesturesOf(element: Element): Gesture[] {
  if (element.matches('input[type=file]')) return ['upload'];
  if (element.matches('canvas, [role=slider]')) return ['click', 'pointer', 'wheel'];
  const isPressed = element.matches(PRESSED) || startsPointerCursor(element);
  return [
    ...(isPressed ? (['click'] as const) : []),
    ...(element.matches('[draggable=true]') ? (['drag'] as const) : []),
  ];
}

/** A styled checkbox is often hidden behind its label. */
function standInFor(element: Element): Element {
  const isBox = element instanceof HTMLInputElement && /checkbox|radio/.test(element.type);
  return (isBox && reachabilityOf(element) !== 'here' && element.labels?.[0]) || element;
}

export function findUsable(hoveredSelectors: ReadonlySet<string>): Usable[] {
  const roots = listRoots();
  const elements = roots
    .flatMap((root) => [...root.querySelectorAll(root === document ? 'body *' : '*')])
    .slice(0, MAX_ELEMENTS);
  const hovered = new Set(
    [...hoveredSelectors].flatMap((selector) =>
      roots.flatMap((root) => selectAll(root, selector).slice(0, 1)),
    ),
  );
  const [here, away]: [Usable[], Usable[]] = [[], []];
  let covered = 0;
  for (const [found, listeners] of listenersByElement(elements)) {
    const gestures = new Set([...nativeGesturesOf(found), ...gesturesOf(listeners)]);
    if (hovered.has(found)) gestures.add('hover');
    if (
      leavesSite(found) ||
      (found.matches(FIELDS) && !listeners.some(({ type }) => type === 'click'))
    )
      gestures.delete('click');
    if (gestures.size === 0 && !found.matches(FIELDS)) continue;
    const element = standInFor(found);
    const reachability = gestures.has('upload') ? 'here' : reachabilityOf(element);
    const usable = { element, listeners, gestures: [...gestures] };
    if (reachability === 'here') here.push(usable);
    else if (reachability === 'away') away.push(usable);
    else if (reachability === 'covered') covered++;
  }
  // What covers most of the view is a dialog, and covers the rest of the page too.
  const isInDialog = ({ element }: Usable): boolean =>
    [...lineage(element)].some((outer) => outer.matches('dialog, [role=dialog]'));
  return [...here, ...(covered > here.length ? away.filter(isInDialog) : away)].slice(
    0,
    MAX_USABLE,
  );
}
