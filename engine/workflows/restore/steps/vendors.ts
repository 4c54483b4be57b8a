import { type VendorPlan, recordVendorChange } from '../../../transform/vendor/change.ts';
import { planVendorMoves } from '../../../transform/vendor/move/plan.ts';
import { planVendorSwaps } from '../../../transform/vendor/rewrite/plan.ts';
import { type StepResult, type Transform, combineResults } from '../step.ts';

/** Swaps each library for its package where that is allowed and works, and moves the rest aside. */
export const vendors: Transform = {
  name: 'vendors',
  phase: 'vendor-extract',
  async run(input) {
    const { workspace, options } = input;
    const results: StepResult[] = [];
    const leftIn = new Map<string, string>();
    const skip: string[] = [];
    const settings = { signal: options.signal, onProgress: options.onProgress, skip, limit: 1 };
    const planners: (() => Promise<VendorPlan>)[] = [
      () => planVendorSwaps(workspace, { ...settings, fetch: options.fetchVendors }),
      () => planVendorMoves(workspace, settings),
    ];
    let residue: VendorPlan['leftIn'] = [];
    for (const plan of planners) {
      // Changes may share a file, so each is planned on the result of the one before.
      for (;;) {
        const planned = await plan();
        for (const { name, reason } of planned.leftIn) leftIn.set(name, reason);
        const [change] = planned.changes;
        if (!change) break;
        skip.push(change.id);
        const part = { ...change, name: change.summary };
        const result = await input.keep([part], { summarise: () => change.summary });
        if (result.outcome === 'kept') residue = await recordVendorChange(workspace, change);
        results.push(result);
      }
    }
    const notes = [...leftIn].map(([name, reason]) => ({ name, reason }));
    return combineResults(
      results,
      [...notes, ...residue],
      'No library was found that could be taken out.',
    );
  },
};
