import { expect, test } from 'vitest';
import { OPTIONAL_STEPS } from '../../engine/protocol/operations/restore.ts';
import { hasReadableCode, stagesOf, timeLeftOf } from './restore-plan.ts';

const at = (seconds, step, milestone) => ({ at: seconds * 1000, step, milestone, message: step });
const seeded = [at(3, 'first-screen', 'kept'), at(4, 'seed', 'kept'), at(4, 'explore', 'started')];
const secondsLeft = (milestones, now) =>
  timeLeftOf({ startedAt: 0, milestones }, now * 1000) / 1000;

test('the time left follows the pace, and a step that overruns takes nothing from the rest', () => {
  expect(
    timeLeftOf({ startedAt: 0, milestones: [at(2, 'seed', 'started')] }, 3000),
  ).toBeUndefined();
  expect([4, 14, 500].map((now) => secondsLeft(seeded, now))).toEqual([96, 86, 72]);
  const skipped = [...seeded, at(4, 'explore', 'skipped'), at(4, 'sources', 'started')];
  expect(secondsLeft(skipped, 4)).toBe(72);
});

test.each(OPTIONAL_STEPS)('the step %s has its stage', (step) => {
  const [first] = stagesOf([...seeded, at(8, 'seed', 'kept'), at(9, step, 'started')]);
  expect(first).toMatchObject({ state: 'done', results: ['first-screen', 'seed'] });
});

test('code is readable only once a step that makes it so was kept', () => {
  expect(hasReadableCode([...seeded, at(9, 'unminify', 'rolled-back')])).toBe(false);
  expect(hasReadableCode([...seeded, at(9, 'unminify', 'kept')])).toBe(true);
});
