import { type DonorCalls, characterizeWorkspace } from '../../../prove/characterize/run.ts';
import { emitBaseline } from '../../../prove/equiv/baseline.ts';
import { countOf } from '../../../support/text.ts';
import type { Prover } from '../prover.ts';
import type { Step } from '../step.ts';

/** Gives equiv something to hold later changes to. */
export const characterize = (
  prover: Pick<Prover, 'takeInBaselines'>,
  recording?: Promise<DonorCalls>,
): Step => ({
  name: 'characterize',
  phase: 'characterize',
  async run({ workspace, options }) {
    const { symbolCount } = await emitBaseline(workspace);
    const { fixtures } = await characterizeWorkspace(workspace, options, await recording);
    await prover.takeInBaselines();
    const summary = `Recorded ${countOf(symbolCount, 'symbol')}, and calls to ${countOf(fixtures.length, 'function')}`;
    return { outcome: 'kept', summary };
  },
});
