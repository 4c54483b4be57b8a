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
  const splitting = [...seeded, at(12, 'unminify', 'skipped'), at(12, 'split', 'started')];
  expect([12, 15, 500].map((now) => secondsLeft(splitting, now))).toEqual([62, 59, 57]);
});

test('the explorer’s stage runs beside later ones, and its end does not take the plan back', () => {
  const statesAfter = (...more) =>
    stagesOf([...seeded, at(5, 'unminify', 'started'), ...more])
      .slice(1, 3)
      .map(({ state }) => state);
  expect(statesAfter()).toEqual(['running', 'running']);
  expect(statesAfter(at(6, 'explore', 'kept'))).toEqual(['done', 'running']);
});

test('stages that run side by side each show their own progress', () => {
  const steps = [
    { step: 'parity', message: 'Donor again: explored' },
    { step: 'unminify', message: 'Formatting' },
  ];
  for (const order of [steps, steps.toReversed()]) {
    const stages = stagesOf([...seeded, at(5, 'unminify', 'started')], order);
    expect(stages.slice(1, 3).map(({ progress }) => progress)).toEqual(steps);
  }
});

test('the proof after the last transform belongs to the last stage, and waits for the explorer', () => {
  const statesAfter = (...more) =>
    stagesOf([...seeded, at(5, 'layout', 'started'), at(6, 'layout', 'skipped'), ...more])
      .slice(-2)
      .map(({ state }) => state);
  expect(statesAfter()).toEqual(['done', 'waiting']);
  expect(statesAfter(at(7, 'explore', 'kept'))).toEqual(['done', 'running']);
});

test.each(OPTIONAL_STEPS)('the step %s has its stage', (step) => {
  const [first] = stagesOf([...seeded, at(8, 'seed', 'kept'), at(9, step, 'started')]);
  expect(first).toMatchObject({ state: 'done', results: ['first-screen', 'seed'] });
});

test('code is readable only once a step that makes it so was kept', () => {
  expect(hasReadableCode([...seeded, at(9, 'unminify', 'rolled-back')])).toBe(false);
  expect(hasReadableCode([...seeded, at(9, 'unminify', 'kept')])).toBe(true);
});
