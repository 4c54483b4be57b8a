import type { Point, Step } from '../../engine/protocol/scenario.ts';

/** A press that moves less than this is a click. */
const DRAG_DISTANCE = 5;
const MODIFIERS = new Set(['Alt', 'AltGraph', 'CapsLock', 'Control', 'Meta', 'Shift']);

type KeyPress = Pick<
  KeyboardEvent,
  'key' | 'repeat' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'
>;

export function stepOfPress(from: Point, to: Point): Step {
  const isDrag = Math.hypot(to[0] - from[0], to[1] - from[1]) >= DRAG_DISTANCE;
  return isDrag ? { do: 'drag', from, to } : { do: 'click', target: from };
}

/** Tab is not sent, so that the keyboard can always leave the picture. */
export function stepOfKey({
  key,
  repeat,
  ctrlKey,
  metaKey,
  altKey,
  shiftKey,
}: KeyPress): Step | undefined {
  if (MODIFIERS.has(key) || ['Tab', 'Dead', 'Process', 'Unidentified'].includes(key))
    return undefined;
  const isCharacter = [...key].length === 1;
  // A held letter is pressed for a whole frame, as games need. The page's keyboard is a US one.
  const isPressed = (repeat || ctrlKey || metaKey || altKey) && key <= '~';
  if (isCharacter && !isPressed) return { do: 'type', text: key };
  const held = [
    (ctrlKey || metaKey) && 'ControlOrMeta',
    altKey && 'Alt',
    shiftKey && !isCharacter && 'Shift',
  ];
  return { do: 'key', key: [...held, key === ' ' ? 'Space' : key].filter(Boolean).join('+') };
}

/** Adds a step to those that wait. A wheel sends dozens of events for one turn, which become one. */
export function withStep(waiting: readonly Step[], step: Step): Step[] {
  const last = waiting.at(-1);
  if (last?.do !== 'wheel' || step.do !== 'wheel') return [...waiting, step];
  return [...waiting.slice(0, -1), { ...last, deltaY: last.deltaY + step.deltaY }];
}
