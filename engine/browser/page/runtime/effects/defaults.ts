// Which of the browser's own answers to input the app prevents, by whatever means.
import { noteEffect } from './log.ts';

const WITH_A_DEFAULT = [
  'auxclick',
  'beforeinput',
  'cancel',
  'click',
  'contextmenu',
  'copy',
  'cut',
  'dragover',
  'dragstart',
  'drop',
  'invalid',
  'keydown',
  'keypress',
  'mousedown',
  'paste',
  'pointerdown',
  'reset',
  'selectstart',
  'submit',
  'touchmove',
  'touchstart',
  'wheel',
];

/** A click on anything else has nothing to prevent. */
const ACTS_ON_CLICK =
  'a[href], area[href], label, summary, input, form button:not([type="button"]), button[form], [popovertarget], [commandfor]';

const seen: [event: Event, label: string][] = [];

function keysOf(event: KeyboardEvent): string {
  const held = { Control: event.ctrlKey, Alt: event.altKey, Meta: event.metaKey };
  const modifiers = Object.entries(held).flatMap(([name, isHeld]) => (isHeld ? name : []));
  const [target] = event.composedPath();
  const isSecret = target instanceof HTMLInputElement && target.type === 'password';
  return [...modifiers, isSecret && event.key.length === 1 ? 'a letter' : event.key].join('+');
}

function see(event: Event): void {
  if (!event.isTrusted || !event.cancelable) return;
  if (event instanceof KeyboardEvent && /^(Control|Alt|Meta|Shift)$/.test(event.key)) return;
  const acts = (node: EventTarget): boolean =>
    node instanceof Element && node.matches(ACTS_ON_CLICK);
  if (event.type.endsWith('click') && !event.composedPath().some(acts)) return;
  seen.push([
    event,
    event instanceof KeyboardEvent ? `${event.type} ${keysOf(event)}` : event.type,
  ]);
}

export function installDefaultsLog(): void {
  for (const type of WITH_A_DEFAULT) addEventListener(type, see, { capture: true, passive: true });
}

/** Called between tasks, when every listener has had its turn. */
export function notePreventedDefaults(): void {
  for (const [event, label] of seen.splice(0)) {
    if (event.defaultPrevented) noteEffect('defaults', `${label} is prevented`);
  }
}
