import { expect, it } from 'vitest';
import { attentionOf } from '../welcome/attention.ts';
import { nextActionOf } from './next-action.ts';

const green = { validator: 'parity', verdict: 'green', stale: false, summary: '' };
const matched = { ...green, validator: 'match' };

it.each([
  [[], 'Prove the candidate as it is now', 'Needs a check'],
  [[{ ...green, stale: true }], 'Prove the candidate as it is now', 'Needs a check'],
  [[{ ...green, validator: 'verify' }], 'Prove the candidate as it is now', 'Needs a check'],
  [[green, { ...green, validator: 'equiv', verdict: 'red' }], 'Equiv is red', 'Failing'],
  [[matched, { ...green, verdict: 'yellow' }], 'Parity is yellow', 'Warnings'],
  [[green, { ...matched, verdict: 'yellow' }], 'Match is yellow', 'Warnings'],
  [[green], 'Prove the candidate as it is now', 'Needs a check'],
  [[green, matched], 'Give the code its names back', 'Nothing'],
])('with the verdicts %j the next action is “%s”', (verdicts, title, label) => {
  const status = { candidate: { seeded: true }, verdicts } as never;
  expect(nextActionOf(status).title).toBe(title);
  expect(attentionOf({ root: '', status }).label).toBe(label);
});
