import { expect, test } from 'vitest';
import { work } from './same-functions-work.ts';

const DONOR = `let a = read(), b = read();
window.low = (x) => x < a;
window.range = (x) => [a, x, b, b];
window.twice = (x) => x * 2;`;

function countSame(built, donor = DONOR) {
  return work(built, { donor, url: 'http://app/app.js', isModule: true, isInCycle: false }).count;
}

const MOVED = `let min = read(), max = read();
window.twice = (n) => n * 2;
start();
window.range = (n) => [min, n, max, max];
window.low = (n) => n < min;`;

test('functions match wherever they stand', () => {
  expect(countSame(MOVED)).toBe(3);
});

test.each([
  ['other code', 'n * 2', 'n * 3'],
  ['another variable', 'n < min', 'n < max'],
  ['a global for a variable', 'n < min', 'n < limit'],
])('one with %s does not', (_, from, to) => {
  expect(countSame(MOVED.replace(from, to))).toBe(2);
});

test('no user of a variable that belongs to another function matches', () => {
  const uses = 'window.up = () => ++n; window.down = () => (n -= 2);';
  expect(countSame(`let n = 0; ${uses}`, `window.make = (n) => { ${uses} };`)).toBe(0);
});
