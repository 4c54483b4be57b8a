// What the cockpit and the `merge` subcommands do with stored plans.
import { findUndoneMerges } from '../cleanup/queue.ts';
import type {
  FileVersions,
  MergePlan,
  MergeResult,
  PlanReview,
  PlanStatus,
  PlanSummary,
} from '../../protocol/merge.ts';
import { DrydockError } from '../../support/errors.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { findUndoableChange } from '../../workspace/undo.ts';
import { decisionOf, openForMerging, recordDecision, resultOf } from './merge.ts';
import { findPlan, listPlanIds, loadPlan, readPlanned } from './plan-store.ts';
import { type PlanOptions, makePlan } from './plan.ts';
import { editsBetween } from './three-way/token-edits.ts';
import { textOf } from './tree-view.ts';

async function statusReader(workspace: Workspace): Promise<(plan: MergePlan) => PlanStatus> {
  const [treeHash, undone] = [await hashCandidate(workspace), await findUndoneMerges(workspace)];
  return ({ decision, refusal, treeHash: planned }) => {
    if (decision?.outcome === 'applied')
      return undone.has(decision.mergeId ?? '') ? 'undone' : 'applied';
    if (refusal || decision?.outcome === 'rejected') return 'rejected';
    return planned === treeHash ? 'open' : 'stale';
  };
}

export async function listPlans(workspaceRoot: string): Promise<{ plans: PlanSummary[] }> {
  const workspace = await openForMerging(workspaceRoot);
  const statusOf = await statusReader(workspace);
  const plans: PlanSummary[] = [];
  for (const id of await listPlanIds(workspace)) {
    // One damaged plan must not hide the others.
    const plan = await findPlan(workspace, id).catch(() => undefined);
    if (!plan) continue;
    const { createdAt, returns, files } = plan;
    plans.push({ id, createdAt, returns, fileCount: files.length, status: statusOf(plan) });
  }
  return { plans };
}

export async function reviewPlan(workspaceRoot: string, planId: string): Promise<PlanReview> {
  const workspace = await openForMerging(workspaceRoot);
  const plan = await loadPlan(workspace, planId);
  const latest = await findUndoableChange(workspace);
  const canUndo = latest !== undefined && latest.id === plan.decision?.entryId;
  return { plan, status: (await statusReader(workspace))(plan), canUndo };
}

export async function planForReview(
  workspaceRoot: string,
  options: PlanOptions,
): Promise<PlanReview> {
  const { id } = await makePlan(await openForMerging(workspaceRoot), options);
  return reviewPlan(workspaceRoot, id);
}

export async function readFileVersions(
  workspaceRoot: string,
  planId: string,
  file: string,
): Promise<FileVersions> {
  const workspace = await inspectWorkspace(workspaceRoot);
  const plan = await loadPlan(workspace, planId);
  const planned = plan.files.find((candidate) => candidate.path === file);
  if (!planned) throw new DrydockError('bad-input', `${file} is not in plan ${planId}.`);
  const before = (await readPlanned(workspace, plan, planned.before)) ?? Buffer.alloc(0);
  const after = (await readPlanned(workspace, plan, planned.after)) ?? Buffer.alloc(0);
  const [was, is] = [before, after].map((content) => textOf(content)?.replace(/\r\n?/g, '\n'));
  const sizes = { beforeBytes: before.length, afterBytes: after.length };
  if (was === undefined || is === undefined)
    return { before: '', after: '', isBinary: true, changes: [], ...sizes };
  return { before: was, after: is, isBinary: false, changes: changesBetween(was, is), ...sizes };
}

/** An editor's own diff gives up on thousands of renames, and marks the whole file. */
function changesBetween(before: string, after: string): FileVersions['changes'] {
  let shift = 0;
  return editsBetween(before, after).map(({ start, end, text }) => {
    const from = start + shift;
    shift += text.length - (end - start);
    return [start, end, from, from + text.length];
  });
}

export async function rejectPlan(
  workspaceRoot: string,
  planId: string,
  note: string,
): Promise<MergeResult> {
  const { plan, status } = await reviewPlan(workspaceRoot, planId);
  if (status === 'applied') {
    throw new DrydockError('already-applied', `Plan ${planId} is applied. Undo it first.`);
  }
  const rejection = { reason: 'operator-rejected', message: note } as const;
  const decision = decisionOf({ outcome: 'rejected', rejection, gate: plan.decision?.gate });
  return resultOf(
    await recordDecision(await inspectWorkspace(workspaceRoot), plan, decision, true),
  );
}
