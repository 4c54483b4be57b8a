import { withoutRecordedData } from '../../../prove/parity/back-end.ts';
import { lookAtFirstScreen } from '../../../prove/parity/start/first-screen.ts';
import { donorSite } from '../../../workspace/site.ts';
import type { Step } from '../step.ts';

/** Comes first, so that a wrong input is found out in seconds. The gate draws its own conclusion. */
export const firstScreen: Step = {
  name: 'first-screen',
  phase: 'intake',
  async run({ workspace, options }) {
    const { address, doubt } = await lookAtFirstScreen(workspace, options);
    const reason = doubt
      ? `The donor did not start. ${doubt.cause}`
      : `The donor starts at ${address}`;
    const { reason: summary } = await withoutRecordedData({ reason }, await donorSite(workspace));
    return { outcome: 'kept', summary };
  },
};
