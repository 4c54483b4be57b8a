import { characterizeWorkspace } from '../../../prove/characterize/run.ts';
import { emitBaseline } from '../../../prove/equiv/baseline.ts';
import { refreshGate } from '../../../prove/gate/gate.ts';
import { countOf } from '../../../support/text.ts';
import type { Step } from '../step.ts';

/** Gives equiv something to hold later changes to. */
export const characterize: Step = {
  name: 'characterize',
  phase: 'characterize',
  async run(run) {
    const { workspace, options, proof } = run;
    const { symbolCount } = await emitBaseline(workspace);
    const { fixtures } = await characterizeWorkspace(workspace, options);
    // The donor's calls are news to the gate, and judge all that the steps before have done.
    run.proof = proof && { ...proof, gate: await refreshGate(workspace, proof.gate, options) };
    const summary = `Recorded ${countOf(symbolCount, 'symbol')}, and calls to ${countOf(fixtures.length, 'function')}`;
    return { outcome: 'kept', summary };
  },
};
