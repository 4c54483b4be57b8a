import { shareBrowser, withBrowser } from '../../browser/page/browser.ts';
import type { RestoreReport, RestoreStep } from '../../protocol/operations/restore.ts';
import { recordDonorCalls } from '../../prove/characterize/run.ts';
import { checkAssumptionNames, recordRefusals } from '../../prove/match/refusals.ts';
import { together } from '../../support/concurrency.ts';
import { countOf } from '../../support/text.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { commitAll } from '../../workspace/repository.ts';
import { type IntakeOptions, initWorkspace } from './intake/intake.ts';
import { saveRestoreReport, withdrawRestoreVerdict } from './progress.ts';
import { Prover } from './prover.ts';
import { type StepRunner, createStepRunner } from './step-runner.ts';
import type { StepOptions } from './step.ts';
import { characterize } from './steps/characterize.ts';
import { explore } from './steps/explore.ts';
import { firstScreen } from './steps/first-screen.ts';
import { finalGate } from './steps/gate.ts';
import { handOver } from './steps/hand-over.ts';
import { seed } from './steps/seed.ts';
import { TRANSFORMS } from './steps/transforms.ts';

export interface RestoreOptions extends IntakeOptions, StepOptions {}

export interface ResumeOptions extends StepOptions {
  readonly workspaceRoot: string;
}

/** Takes a deployed app to a project that builds, with the proof that it behaves the same. */
export function restore(options: RestoreOptions): Promise<RestoreReport> {
  return shareBrowser(options, async () => restoreFrom(await takeIn(options), options));
}

/** Runs the steps that a workspace has not had: after `init`, a cancel, a skip or an undo. */
export function resumeRestore(options: ResumeOptions): Promise<RestoreReport> {
  const intake: RestoreStep = { name: 'intake', outcome: 'kept', durationMs: 0 };
  return shareBrowser(options, () => restoreFrom(intake, options));
}

/** Intake: a new workspace, with the donor in it. */
async function takeIn(options: RestoreOptions): Promise<RestoreStep> {
  const startedAt = Date.now();
  checkAssumptionNames(options.refuse);
  // A browser that cannot start is found out now, before anything is written.
  await withBrowser(options, async () => undefined);
  const { files, warnings } = await initWorkspace(options);
  return {
    name: 'intake',
    outcome: 'kept',
    summary: `Took in ${countOf(files, 'file')}`,
    leftOut: warnings.map((reason) => ({ name: 'a warning', reason })),
    durationMs: Date.now() - startedAt,
  };
}

async function runTransforms(
  workspace: Workspace,
  options: StepOptions,
  steps: StepRunner,
  explored: Promise<void>,
): Promise<Prover> {
  const prover = await Prover.start(workspace, options, 'on-credit', explored);
  const { verdict, reason } = prover.gate;
  const obstacle = verdict === 'red' ? `The gate was red before it: ${reason}` : undefined;
  for (const transform of TRANSFORMS) await steps.once(prover.guard(transform), obstacle);
  return prover;
}

async function redoTransforms(
  steps: StepRunner,
  prover: Prover,
  undone: readonly string[],
): Promise<void> {
  const first = TRANSFORMS.findIndex(({ name }) => undone.includes(name));
  if (first < 0) return;
  // A later step that changed nothing may have met the faulty change.
  const isVoid = (name: string): boolean =>
    undone.includes(name) || steps.results.find((step) => step.name === name)?.outcome !== 'kept';
  for (const transform of TRANSFORMS.slice(first)) {
    if (isVoid(transform.name)) await steps.always(prover.guard(transform));
  }
}

/**
 * What does not match is undone and tried part by part. The page has the last word, and where that
 * objects, each change is tried there by itself. Then the donor's calls become fixtures.
 */
async function proveTransforms(
  workspace: Workspace,
  options: StepOptions,
  steps: StepRunner,
  prover: Prover,
): Promise<void> {
  // The browser would stand idle while the gate builds and compares.
  const recording = steps.isDue('characterize') ? recordDonorCalls(workspace, options) : undefined;
  const ended = Promise.allSettled([recording]);
  try {
    for (let undone = await prover.settle(ended); undone.length > 0; undone = await prover.settle())
      await redoTransforms(steps, prover, undone);
  } finally {
    await ended;
  }
  await redoTransforms(steps, prover, await prover.takeBackIfPageObjects());
  await steps.once(characterize(prover, recording));
}

async function restoreFrom(intake: RestoreStep, options: ResumeOptions): Promise<RestoreReport> {
  const startedAt = Date.now() - intake.durationMs;
  const workspace = await openWorkspace(options.workspaceRoot);
  return withWorkspaceLock(workspace, async () => {
    await recordRefusals(workspace, options.refuse ?? []);
    await withdrawRestoreVerdict(workspace);
    const steps = await createStepRunner(workspace, options);

    await steps.once(firstScreen);

    await steps.once(seed);

    // Transform: each proposes changes, which are let in on credit. The donor is explored meanwhile.
    const explored = steps.once(explore);
    const [, prover] = await together(explored, runTransforms(workspace, options, steps, explored));

    // Prove: all of them with one run of the gate, if it has no objection.
    await proveTransforms(workspace, options, steps, prover);

    // Record: what the next person needs, the verdict on the tree that they get, and a commit.
    await steps.once(handOver);
    await steps.always(finalGate(prover));
    const { verdict, reason, match, coverage, parityRunId } = await prover.proveIfChanged();
    const report: RestoreReport = {
      verdict,
      reason,
      workspaceRoot: workspace.root,
      steps: [intake, ...steps.results],
      match,
      coverage,
      parityRunId,
      durationMs: Date.now() - startedAt,
    };
    await saveRestoreReport(workspace, report);
    await commitAll(workspace.root, 'Restore the app');
    return report;
  });
}
