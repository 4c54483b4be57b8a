import { commitProved, effectiveEdits, tryProposal } from '../../prove/gate/gated-change.ts';
import type { GateReport } from '../../protocol/change.ts';
import type { LedgerPhase } from '../../protocol/ledger.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import type { RestoreStep } from '../../protocol/operations/restore.ts';
import { formatIssue } from '../../protocol/report.ts';
import { listAuthoredFiles } from '../../transform/rebuild/authored.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { type Part, type Trial, joinParts, sift } from './sift.ts';

export interface StepOptions extends BrowserChoice, Job {
  /** False keeps to the first screen. */
  readonly explore?: boolean;
  /** The names of steps to leave for a later `resume`. */
  readonly skip?: readonly string[];
  /** Consent to fetch packages from the user's npm registry. */
  readonly fetchVendors?: boolean;
  /** `proved` uses rewrites that assume things only in files whose functions have all run. */
  readonly syntax?: 'proved' | 'minimal' | 'standard' | 'aggressive';
}

/** What the steps of one restore share. */
export interface RestoreRun {
  readonly workspace: Workspace;
  readonly options: StepOptions;
  readonly runId: string;
  /** The gate's latest report, with the hash of the candidate that it is about. */
  proof?: { readonly gate: GateReport; readonly candidateHash: string };
}

export type StepResult = Omit<RestoreStep, 'name' | 'durationMs'>;

export interface Step {
  readonly name: string;
  readonly phase: LedgerPhase;
  run(run: RestoreRun, step: Step): Promise<StepResult>;
}

export function skipped(reason: string): StepResult {
  return { outcome: 'skipped', reason };
}

/** A step may not make things worse: not red, not unstable where all was green, no name lost. */
function objectionTo(gate: GateReport, before: GateReport | undefined): string | undefined {
  const isWorse =
    gate.verdict === 'red' || (gate.verdict === 'yellow' && before?.verdict === 'green');
  if (isWorse) return gate.reason ?? gate.verdict;
  const undefinedNames = (report?: GateReport): GateReport['checks'][number]['issues'] =>
    report?.checks.find(({ id }) => id === '0d')?.issues ?? [];
  const [lost] = undefinedNames(gate).slice(undefinedNames(before).length);
  return lost && formatIssue(lost);
}

export interface KeepOptions {
  readonly maxTrials?: number;
  /** What the kept parts did, in a line. */
  summarise(kept: readonly Part[]): string;
}

/** Applies the parts that pass the gate as one change, which `undo` can reverse. */
export async function keepWhatPasses(
  run: RestoreRun,
  step: Step,
  proposed: readonly Part[],
  { maxTrials, summarise }: KeepOptions,
): Promise<StepResult> {
  const { workspace, options, runId } = run;
  const parts: Part[] = [];
  const authored = await listAuthoredFiles(workspace);
  for (const part of proposed) {
    const files = [...(await effectiveEdits(workspace, part.edits)).keys()];
    // No tool improves on what the app's authors wrote.
    if (files.length > 0 && !files.some((file) => authored.has(file))) parts.push(part);
  }
  if (parts.length === 0) return skipped('There was nothing to change.');

  // The parts were planned on the tree that was last proved.
  const testedOn = run.proof?.candidateHash ?? (await hashCandidate(workspace));
  const trial: Trial = async (proposal) => {
    const gate = await tryProposal(workspace, proposal, { ...options, stopEarly: true });
    return { gate, objection: objectionTo(gate, run.proof?.gate) };
  };
  const { kept, leftOut, gate } = await sift(parts, trial, maxTrials);
  if (!gate) return { outcome: 'rolled-back', reason: leftOut[0]?.reason, leftOut };

  const summary = summarise(kept);
  const change = {
    ...joinParts(kept),
    summary,
    phase: step.phase,
    runId,
    details: { restoreStep: step.name },
  };
  await commitProved(workspace, change, testedOn);
  run.proof = { gate, candidateHash: await hashCandidate(workspace) };
  const [first] = leftOut;
  const reason =
    first &&
    `Left out ${first.name}${leftOut.length > 1 ? ` and ${leftOut.length - 1} more` : ''}: ${first.reason}`;
  return { outcome: 'kept', summary, reason, leftOut };
}

/** The result of a step that made several changes, one after another. */
export function combineResults(
  results: readonly StepResult[],
  notes: NonNullable<StepResult['leftOut']>,
  ifNone: string,
): StepResult {
  const leftOut = [...results.flatMap((result) => result.leftOut ?? []), ...notes];
  const kept = results.filter(({ outcome }) => outcome === 'kept');
  const reason = results.find(({ outcome, reason }) => outcome !== 'skipped' && reason)?.reason;
  if (kept.length > 0)
    return {
      outcome: 'kept',
      summary: kept.map(({ summary }) => summary).join('; '),
      reason,
      leftOut,
    };
  return reason ? { outcome: 'rolled-back', reason, leftOut } : { ...skipped(ifNone), leftOut };
}
