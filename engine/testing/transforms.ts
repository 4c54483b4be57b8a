import { Prover } from '../workflows/restore/prover.ts';
import type { StepOptions, StepResult, Transform } from '../workflows/restore/step.ts';
import type { Workspace } from '../workspace/layout.ts';
import { withWorkspaceLock } from '../workspace/lock.ts';

/** Runs one step of a restore, with each of its changes on trial. */
export function runTransform(
  transform: Transform,
  workspace: Workspace,
  options: StepOptions = {},
): Promise<StepResult> {
  const { name, phase } = transform;
  return withWorkspaceLock(workspace, async () => {
    const prover = await Prover.start(workspace, options);
    return prover
      .guard(transform)
      .run({ name, workspace, options, stamp: { phase, runId: 'test' } });
  });
}
