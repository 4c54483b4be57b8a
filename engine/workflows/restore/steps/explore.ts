import { exploreDonor } from '../../../prove/explore/explore.ts';
import { countOf } from '../../../support/text.ts';
import { type Step, skipped } from '../step.ts';

/**
 * Match proves what restore changes, so its scenario only has to show that the app answers. The
 * time is ample, since the transforms share the machine and must not cost it a step.
 */
const BUDGET = { actions: 6, seconds: 300 };

export const explore: Step = {
  name: 'explore',
  phase: 'parity',
  isEssential: true,
  async run({ workspace, options }) {
    if (options.explore === false) return skipped('Turned off with --no-explore.');
    const { states, leftOut, file } = await exploreDonor(workspace, { ...options, ...BUDGET });
    return {
      outcome: 'kept',
      summary: `Wrote a scenario with ${countOf(states, 'state')} to ${file}`,
      leftOut: leftOut.map((reason) => ({ name: 'an action', reason })),
    };
  },
};
