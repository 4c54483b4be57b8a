import { appendEntry, newRunId } from '../../workspace/ledger/append.ts';
import type { GateReport } from '../../protocol/change.ts';
import {
  type Decision,
  type MergePlan,
  type MergeResult,
  type OverlayMergeResult,
  type Rejection,
  logicCaveat,
} from '../../protocol/merge.ts';
import { DrydockError, explainError } from '../../support/errors.ts';
import { listSome, shorten } from '../../support/text.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { openWorkspace } from '../../workspace/open.ts';
import {
  type Committed,
  commitPlan,
  requirePlannedTree,
  resumeMerges,
  writeReport,
} from './commit.ts';
import { whyNothingToMerge } from './empty.ts';
import { checkManifest } from './manifest.ts';
import { loadPlan, savePlan } from './plan-store.ts';
import { type PlanOptions, makePlan } from './plan.ts';
import { Refusal } from './refusal.ts';
import { type Selection, checkSelection, loadEdits, select } from './selection.ts';
import { type TrialOptions, locateEquivInputs, tryOnStagedCopy } from './trial.ts';

export interface MergeOptions extends Omit<PlanOptions, 'mode'>, TrialOptions {
  readonly workspaceRoot: string;
  /** Change the workspace if the gate passes. Without it, the gate only gives its verdict. */
  readonly apply?: boolean;
  /** Stop at the plan. */
  readonly showPlan?: boolean;
  /** Use a plan that was made and reviewed earlier, in place of reading returns. */
  readonly planId?: string;
  /** Files or folders of the plan to leave out. */
  readonly exclude?: readonly string[];
}

/** Merges returns that keep to the roles of a pack: `candidate/` and `cleanup-progress.json`. */
export function mergeReturnedCleanupWork(options: MergeOptions): Promise<MergeResult> {
  return mergeReturns({ ...options, mode: 'anchored' });
}

/** Lays returned trees over the candidate, after dropping what is no part of it. */
export async function mergeOverlayReturns(options: MergeOptions): Promise<OverlayMergeResult> {
  const result = await mergeReturns({ ...options, mode: 'overlay' });
  return { ...result, outcome: result.outcome === 'applied' ? 'accepted' : result.outcome };
}

export async function openForMerging(workspaceRoot: string): Promise<Workspace> {
  const workspace = await openWorkspace(workspaceRoot);
  await resumeMerges(workspace);
  return workspace;
}

export async function mergeReturns(options: MergeOptions & PlanOptions): Promise<MergeResult> {
  const workspace = await openForMerging(options.workspaceRoot);
  const inputs = await locateEquivInputs(workspace.root, options);
  const plan = options.planId
    ? await loadPlan(workspace, options.planId)
    : await makePlan(workspace, options);
  const selection = select(plan, options.exclude);
  if (options.showPlan) return previewOf(plan, selection);
  if (plan.decision?.outcome === 'applied') await requireUndone(workspace, plan);

  let decision = decisionOf({
    excluded: [...selection.excluded],
    approvedConfig: [...(options.approvedConfig ?? [])],
  });
  try {
    await checkPlan(workspace, plan, selection);
    const nothingToMerge = await whyNothingToMerge(workspace, plan, selection);
    const edits = await loadEdits(workspace, plan, selection);
    const change = { mode: plan.mode, edits, selection };
    const gate = await tryOnStagedCopy(workspace, change, { ...options, ...inputs });
    decision = { ...decision, gate, nothingToMerge };
    if (gate.verdict === 'red') throw refusalOf(gate);
    if (gate.verdict === 'yellow' && options.strict)
      throw new Refusal('not-proved', gate.reason ?? 'The gate is yellow.');
    if (options.apply && !nothingToMerge) {
      return resultOf(await commitPlan(workspace, plan, decision));
    }
  } catch (error) {
    options.signal?.throwIfAborted();
    const rejection: Rejection =
      error instanceof Refusal
        ? error.rejection
        : { reason: 'internal-error', message: explainError(error) };
    decision = { ...decision, outcome: 'rejected', rejection };
  }
  return resultOf(await recordDecision(workspace, plan, decision, options.apply ?? false));
}

/** Keeps the record of an applied plan from being overwritten by a second try. */
async function requireUndone(workspace: Workspace, plan: MergePlan): Promise<void> {
  await requirePlannedTree(workspace, plan).catch(() => {
    throw new DrydockError(
      'already-applied',
      `Plan ${plan.id} is applied already. \`drydock ledger\` lists the changes since.`,
    );
  });
}

async function checkPlan(
  workspace: Workspace,
  plan: MergePlan,
  selection: Selection,
): Promise<void> {
  checkSelection(plan, selection);
  const hashes = await requirePlannedTree(workspace, plan);
  if (plan.mode === 'overlay') await checkManifest(workspace, hashes);
}

function refusalOf({ failedStage = 'verify', reason }: GateReport): Refusal {
  return new Refusal(`${failedStage}-red`, reason ?? `The ${failedStage} stage is red.`);
}

export function decisionOf(fields: Partial<Decision>): Decision {
  return {
    at: new Date().toISOString(),
    outcome: 'accepted',
    excluded: [],
    approvedConfig: [],
    ...fields,
  };
}

/** For a merge that changed nothing. Only a real attempt goes in the ledger and gets a report. */
export async function recordDecision(
  workspace: Workspace,
  earlier: MergePlan,
  decision: Decision,
  isFinal: boolean,
): Promise<Committed> {
  const plan = { ...earlier, decision };
  await savePlan(workspace, plan);
  if (!isFinal || !decision.rejection) return { plan, warnings: [] };
  const { reason, message } = decision.rejection;
  await appendEntry(workspace.root, {
    kind: 'note',
    subkind: reason === 'operator-rejected' ? 'operator' : 'automation',
    phase: 'cleanup',
    summary: `Rejected ${shorten(listSome(plan.returns), 150)} (${reason})`,
    body: message,
    details: { planId: plan.id, reason },
  });
  return { plan, reportPath: await writeReport(workspace, plan, newRunId()), warnings: [] };
}

function previewOf(plan: MergePlan, selection: Selection): MergeResult {
  const preview = {
    applied: false,
    plan,
    normalizationActions: plan.normalizationActions,
    warnings: [],
  };
  try {
    checkSelection(plan, selection);
    return { outcome: 'planned', ...preview };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { outcome: 'rejected', ...error.rejection, ...preview };
  }
}

export function resultOf({ plan, reportPath, warnings }: Committed): MergeResult {
  const { outcome, rejection, gate, entryId, gitTag, nothingToMerge } = plan.decision as Decision;
  const applied = outcome === 'applied';
  return {
    outcome: applied && plan.mode === 'overlay' ? 'accepted' : outcome,
    applied,
    reason: rejection?.reason,
    message: rejection?.message ?? nothingToMerge,
    entryId,
    gitTag,
    reportPath,
    warnings: [logicCaveat(plan) ?? [], warnings].flat(),
    gate,
    plan,
    normalizationActions: plan.normalizationActions,
  };
}
