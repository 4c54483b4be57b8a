import { runGate } from '../../prove/gate/gate.ts';
import { type IntakeOptions, initWorkspace } from './intake/intake.ts';
import { appendEntry, newRunId } from '../../workspace/ledger/append.ts';
import { shareBrowser } from '../../browser/page/browser.ts';
import { findBrowserExecutable } from '../../browser/page/find-browser.ts';
import type { GateReport } from '../../protocol/change.ts';
import type { RestoreReport, RestoreStep } from '../../protocol/operations/restore.ts';
import { codeOf, messageOf } from '../../support/errors.ts';
import { releaseMemory } from '../../support/memory.ts';
import { countOf } from '../../support/text.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { commitAll } from '../../workspace/repository.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { findFinishedSteps, saveRestoreReport } from './progress.ts';
import { type RestoreRun, type Step, type StepOptions, type StepResult, skipped } from './step.ts';
import { GROUNDWORK, HAND_OVER, IMPROVEMENTS } from './steps/index.ts';

export interface RestoreOptions extends IntakeOptions, StepOptions {}

export interface ResumeOptions extends StepOptions {
  readonly workspaceRoot: string;
}

/** Takes a deployed app to a project that builds, with the proof that it behaves the same. */
export function restore(options: RestoreOptions): Promise<RestoreReport> {
  return shareBrowser(options, async () => {
    const startedAt = Date.now();
    // Found out now, before anything is written.
    if (!options.browserWsEndpoint) await findBrowserExecutable(options);
    const { files, warnings } = await initWorkspace(options);
    const intake: RestoreStep = {
      name: 'intake',
      outcome: 'kept',
      summary: `Took in ${countOf(files, 'file')}`,
      leftOut: warnings.map((reason) => ({ name: 'a warning', reason })),
      durationMs: Date.now() - startedAt,
    };
    return runSteps(options, intake);
  });
}

/** Runs the steps that a workspace has not had: after `init`, a cancel, a skip or an undo. */
export function resumeRestore(options: ResumeOptions): Promise<RestoreReport> {
  return shareBrowser(options, () =>
    runSteps(options, { name: 'intake', outcome: 'kept', durationMs: 0 }),
  );
}

async function runSteps(options: ResumeOptions, intake: RestoreStep): Promise<RestoreReport> {
  const startedAt = Date.now() - intake.durationMs;
  const workspace = await openWorkspace(options.workspaceRoot);
  return withWorkspaceLock(workspace, async () => {
    const run: RestoreRun = { workspace, options, runId: newRunId() };
    const finished = await findFinishedSteps(workspace);
    const steps = [intake];
    const runAll = async (list: readonly Step[], obstacle?: string): Promise<void> => {
      for (const step of list)
        steps.push(finished.get(step.name) ?? (await runStep(run, step, obstacle)));
    };

    await runAll(GROUNDWORK);
    const start = await prove(run);
    await runAll(
      IMPROVEMENTS,
      start.verdict === 'red' ? `The gate was red before it: ${start.reason}` : undefined,
    );
    await runAll(HAND_OVER);
    steps.push(await runStep(run, finalGate));

    const { verdict, reason, coverage, parityRunId } = await prove(run);
    const durationMs = Date.now() - startedAt;
    const report = {
      verdict,
      reason,
      workspaceRoot: workspace.root,
      steps,
      coverage,
      parityRunId,
      durationMs,
    };
    await saveRestoreReport(workspace, report);
    await commitAll(workspace.root, 'Restore the app');
    return report;
  });
}

/** The gate's report on the candidate as it is now. It runs only if the tree has changed. */
async function prove(run: RestoreRun): Promise<GateReport> {
  const candidateHash = await hashCandidate(run.workspace);
  if (run.proof?.candidateHash !== candidateHash) {
    run.proof = { candidateHash, gate: await runGate(run.workspace, run.options) };
  }
  return run.proof.gate;
}

const finalGate: Step = {
  name: 'gate',
  phase: 'parity',
  async run(run) {
    const { verdict, reason } = await prove(run);
    return { outcome: 'kept', summary: `The gate is ${verdict}`, reason };
  },
};

async function runStep(run: RestoreRun, step: Step, obstacle?: string): Promise<RestoreStep> {
  const { workspace, options, runId } = run;
  options.signal?.throwIfAborted();
  options.onProgress?.({ step: step.name, message: 'Starting' });
  const startedAt = Date.now();
  const excuse = options.skip?.includes(step.name) ? 'Skipped on request.' : obstacle;
  const outcome = excuse ? skipped(excuse) : await attempt(run, step);
  await releaseMemory();
  const result = { name: step.name, ...outcome, durationMs: Date.now() - startedAt };
  const summary = `Restore step ${step.name}: ${result.outcome}`;
  options.onProgress?.({
    step: step.name,
    message: result.summary ?? result.reason ?? result.outcome,
  });
  await appendEntry(workspace.root, {
    kind: 'tool-invocation',
    phase: step.phase,
    summary,
    body: result.reason,
    runId,
    details: { restoreStep: step.name, result },
  });
  return result;
}

/** A step that cannot be planned for this app must not cost it the steps that can. */
async function attempt(run: RestoreRun, step: Step): Promise<StepResult> {
  try {
    return await step.run(run, step);
  } catch (error) {
    run.options.signal?.throwIfAborted();
    const isSystemFault = /^E[A-Z]+$|^edited-since$/.test(codeOf(error) ?? '');
    if (isSystemFault || step === finalGate || GROUNDWORK.includes(step)) throw error;
    if (process.env.DRYDOCK_DEBUG) console.error(error);
    return skipped(`It could not run: ${messageOf(error)}`);
  }
}
