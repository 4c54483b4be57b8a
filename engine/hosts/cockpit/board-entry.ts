import path from 'node:path';
import { WORKSPACE_HISTORY, pointsOf, readHistory } from '../../inspect/progress/history.ts';
import { findReturnZips } from '../../workflows/merge/read-return.ts';
import { listPlans } from '../../workflows/merge/review.ts';
import type { PlanSummary } from '../../protocol/merge.ts';
import type { BoardEntry } from '../../protocol/operations/cockpit.ts';
import { codeOf, explainError } from '../../support/errors.ts';
import { exists, statIfExists } from '../../support/files.ts';
import { readWorkspaceStatus } from '../../workspace/status.ts';

/** From the history, as measuring would parse every script of every workspace on the board. */
async function readMangledCounts(root: string): Promise<BoardEntry['mangled']> {
  // A damaged history is the Progress view's to explain. The workspace itself is sound.
  const history = await readHistory(path.join(root, WORKSPACE_HISTORY)).catch(() => undefined);
  const points = pointsOf(history?.snapshots ?? []);
  const [first, last] = [points[0], points.at(-1)];
  return first && last && { atFirst: first.mangled, now: last.mangled };
}

/** Returns whose latest plan awaits a decision, and zips in `returns/` newer than any plan of them. */
async function countWaitingReturns(root: string): Promise<number> {
  // It refuses an empty or absent folder, and a workspace that nothing can be merged into yet.
  const zips = await findReturnZips(root, { returnsDir: path.join(root, 'returns') }).catch(
    () => [],
  );
  const { plans } = await listPlans(root).catch(() => ({ plans: [] as PlanSummary[] }));
  const latestPlanOf = (name: string): PlanSummary | undefined =>
    plans.find(({ returns }) => returns.includes(name));
  const isUndecided = (name: string): boolean =>
    ['open', 'stale'].includes(latestPlanOf(name)?.status ?? '');
  const waiting = new Set(plans.flatMap(({ returns }) => returns).filter(isUndecided));
  for (const zip of zips) {
    const plannedAt = Date.parse(latestPlanOf(path.basename(zip))?.createdAt ?? '') || 0;
    if (((await statIfExists(zip))?.mtimeMs ?? 0) > plannedAt) waiting.add(path.basename(zip));
  }
  return waiting.size;
}

export async function readBoardEntry(root: string): Promise<BoardEntry> {
  try {
    const status = await readWorkspaceStatus({ workspaceRoot: root });
    const [mangled, waitingReturns] = await Promise.all([
      readMangledCounts(root),
      countWaitingReturns(root),
    ]);
    return { root, status, mangled, waitingReturns };
  } catch (error) {
    const isGone = !(await exists(root).catch(() => true));
    const problem = isGone
      ? {
          code: 'gone',
          message: 'The folder is gone. Open it from its new place, or remove it here.',
        }
      : { code: codeOf(error) ?? 'internal-error', message: explainError(error) };
    return { root, problem };
  }
}
