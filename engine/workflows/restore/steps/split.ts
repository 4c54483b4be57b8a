import { splitHoisted } from '../../../transform/modules/hoisted/split.ts';
import { takeBundlesApart } from '../bundle-step.ts';
import type { Transform } from '../step.ts';

/** Cuts code that a bundler put in one scope into modules that run in the same order. */
export const split: Transform = {
  name: 'split',
  phase: 'cleanup',
  run: (input) =>
    takeBundlesApart(input, {
      planner: splitHoisted,
      verb: 'Split',
      ifNone: 'No script was found that could be split.',
    }),
};
