import type { Assumption, MatchReport } from '../../protocol/match.ts';
import type { Job } from '../../protocol/operation.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { recordRefusals } from './refusals.ts';
import { matchWorkspace } from './run.ts';

export interface RefuseOptions extends Job {
  readonly assumptions: readonly Assumption[];
  /** Grants them again. */
  readonly grant?: boolean;
}

/** Changes what match may take for granted, and gives the match under that. */
export function refuseAssumptions(
  workspace: Workspace,
  { assumptions, grant = false, ...job }: RefuseOptions,
): Promise<MatchReport> {
  return withWorkspaceLock(workspace, async () => {
    await recordRefusals(workspace, assumptions, !grant);
    return matchWorkspace(workspace, job);
  });
}
