import { DrydockError } from '../../support/errors.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { hashCandidate } from '../../workspace/tree.ts';

/** Plans and then applies, with no other writer in between. A dry run waits for nobody. */
export function planThenApply<Plan, Result>(
  workspace: Workspace,
  dryRun: boolean | undefined,
  plan: () => Promise<Plan>,
  apply: (plan: Plan) => Promise<Result>,
): Promise<Result> {
  if (dryRun) return plan().then(apply);
  return withWorkspaceLock(workspace, async () => {
    const before = await hashCandidate(workspace);
    const planned = await plan();
    // The lock keeps other commands out, but not an editor.
    if ((await hashCandidate(workspace)) === before) return apply(planned);
    throw new DrydockError(
      'edited-since',
      `${workspace.root} was edited while the change was being planned. Run the command again.`,
    );
  });
}
