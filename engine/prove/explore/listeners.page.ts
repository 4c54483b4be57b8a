// Notes the elements that listen for a press, because many apps make buttons out of plain <div>s.
import { intercept } from '../../browser/page/runtime/real.ts';
import type { Point } from '../../protocol/scenario.ts';

export interface Pressable {
  readonly label: string;
  readonly point: Point;
}

const PRESSES = new Set(['click', 'mousedown', 'pointerdown']);
const NATIVE_CONTROLS = 'a[href], button, input, select, textarea, canvas, [role]';
/** A larger element is a container that listens on behalf of its children. */
const MAX_AREA = 40_000;

const listening = new WeakSet<object>();

intercept<object | undefined>(EventTarget.prototype, 'addEventListener', (call, target, [type]) => {
  if (target && PRESSES.has(String(type))) listening.add(target);
  return call();
});

function describe(element: HTMLElement): Pressable[] {
  const listens = listening.has(element) || element.onclick || element.onmousedown;
  if (!listens || element.closest(NATIVE_CONTROLS)) return [];
  const { x, y, width, height } = element.getBoundingClientRect();
  const point: Point = [Math.round(x + width / 2), Math.round(y + height / 2)];
  const isReachable = element.contains(document.elementFromPoint(...point));
  if (!isReachable || width * height > MAX_AREA) return [];
  return [{ point, label: (element.textContent ?? '').trim().slice(0, 40) }];
}

Reflect.set(window, Symbol.for('drydock.pressables'), () =>
  [...document.querySelectorAll<HTMLElement>('body *')].flatMap(describe),
);
