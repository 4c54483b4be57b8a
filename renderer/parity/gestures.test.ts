import { expect, it } from 'vitest';
import { stepOfKey, stepOfPress, withStep } from './gestures.ts';

it('tells a shaky click from a drag', () => {
  expect(stepOfPress([10, 10], [12, 11])).toEqual({ do: 'click', target: [10, 10] });
  expect(stepOfPress([10, 10], [40, 10])).toEqual({ do: 'drag', from: [10, 10], to: [40, 10] });
});

it.each([
  [
    { key: 'é', repeat: true },
    { do: 'type', text: 'é' },
  ],
  [
    { key: 'W', shiftKey: true },
    { do: 'type', text: 'W' },
  ],
  [
    { key: 'w', repeat: true },
    { do: 'key', key: 'w' },
  ],
  [
    { key: 'a', metaKey: true },
    { do: 'key', key: 'ControlOrMeta+a' },
  ],
  [
    { key: 'ArrowUp', shiftKey: true },
    { do: 'key', key: 'Shift+ArrowUp' },
  ],
  [{ key: 'Tab' }, undefined],
])('turns the key %j into %j', (press, step) => {
  expect(stepOfKey(press as KeyboardEvent)).toEqual(step);
});

it('joins the events of one turn of the wheel', () => {
  const wheel = { do: 'wheel', target: 'canvas', deltaY: 40 } as const;
  expect(withStep([wheel], wheel)).toEqual([{ ...wheel, deltaY: 80 }]);
});
