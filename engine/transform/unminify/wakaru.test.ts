import { expect, test } from 'vitest';
import { findWakaru, liftWithWakaru } from './wakaru.ts';

test('wakaru may modernise a module, but not drop a "use strict" from it', async ({ skip }) => {
  const wakaru = findWakaru() ?? skip('wakaru has no binary for this platform');
  const text = `export function strict(o) {
  "use strict";
  o.a = 1;
}
export function twice(n) {
  var doubled = n * 2;
  go(doubled, doubled);
}
`;
  const lifted = await liftWithWakaru(wakaru, 'a.js', text, 'minimal');
  expect(lifted).toContain('"use strict"');
  expect(lifted).toContain('const doubled');
});
