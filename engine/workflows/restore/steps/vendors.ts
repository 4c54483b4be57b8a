import { signaturesFor } from '../../../packages/learn.ts';
import { listInstalled } from '../../../packages/resolve.ts';
import { type VendorPlan, recordVendorChange } from '../../../transform/vendor/change.ts';
import { FetchProblems, discoverPackages } from '../../../transform/vendor/discover.ts';
import { planVendorMoves } from '../../../transform/vendor/move/plan.ts';
import { planVendorSwaps } from '../../../transform/vendor/rewrite/plan.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { type StepResult, type Transform, combineResults } from '../step.ts';

async function hasKnownPackage(workspace: Workspace): Promise<boolean> {
  const installed = new Set(await listInstalled(workspace.root));
  return (await signaturesFor(workspace))
    .flatMap(({ name, twins = [] }) => [name, ...twins])
    .some((name) => installed.has(name.replace(/\/.*/, '')));
}

/**
 * Swaps each library for its package where that is allowed and works, and moves script-tag builds.
 * A library inside a bundle is set apart by `modules` and `split`, which keep the order of effects.
 */
export const vendors: Transform = {
  name: 'vendors',
  phase: 'vendor-extract',
  async run(input) {
    const { workspace, options } = input;
    const results: StepResult[] = [];
    const leftIn = new Map<string, string>();
    const skip: string[] = [];
    const settings = { signal: options.signal, onProgress: options.onProgress, skip, limit: 1 };
    const problems = new FetchProblems();
    await discoverPackages(workspace, { ...settings, fetch: options.fetchVendors }, problems);
    for (const [index, reason] of problems.messages.entries())
      leftIn.set(`Hinted package ${index + 1} was not read`, reason);
    const fetch = options.fetchVendors && !problems.isRegistryDown;
    const swaps = (): Promise<VendorPlan> => planVendorSwaps(workspace, { ...settings, fetch });
    const planners = [
      ...(fetch || (await hasKnownPackage(workspace)) ? [swaps] : []),
      () => planVendorMoves(workspace, { ...settings, wholeScriptsOnly: true }),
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
      'No library could be swapped for its package, and none is a script of its own.',
    );
  },
};
