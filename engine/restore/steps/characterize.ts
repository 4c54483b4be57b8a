import { characterizeWorkspace } from '../../characterize/run.ts';
import { emitBaseline } from '../../equiv/baseline.ts';
import { countOf } from '../../support/text.ts';
import type { Step } from '../step.ts';

/** Gives equiv something to hold later changes to. */
export const characterize: Step = {
  name: 'characterize',
  phase: 'characterize',
  async run({ workspace, options }) {
    const { symbolCount } = await emitBaseline(workspace);
    const { fixtures } = await characterizeWorkspace(workspace, options);
    const summary = `Recorded ${countOf(symbolCount, 'symbol')}, and calls to ${countOf(fixtures.length, 'function')}`;
    return { outcome: 'kept', summary };
  },
};
