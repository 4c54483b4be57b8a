import type { RestoreStep } from '../../protocol/operations/restore.ts';
import { codeOf, messageOf } from '../../support/errors.ts';
import { releaseMemory } from '../../support/memory.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { appendEntry, newRunId } from '../../workspace/ledger/append.ts';
import { findFinishedSteps } from './progress.ts';
import { type Step, type StepInput, type StepOptions, type StepResult, skipped } from './step.ts';

export interface StepRunner {
  /** What has come of each step so far. */
  readonly results: readonly RestoreStep[];
  /** Whether `once` would run a step. */
  isDue(name: string): boolean;
  /** Runs a step, unless an earlier run has finished it. `obstacle` is a reason to skip it. */
  once(step: Step, obstacle?: string): Promise<void>;
  always(step: Step): Promise<void>;
}

/** Does what every step needs around it: skipping, progress, timing and an entry in the ledger. */
export async function createStepRunner(
  workspace: Workspace,
  options: StepOptions,
): Promise<StepRunner> {
  const runId = newRunId();
  const finished = await findFinishedSteps(workspace);
  // A step keeps the place in the report at which it first began.
  const results = new Map<string, RestoreStep | undefined>();

  async function run(step: Step, obstacle?: string): Promise<RestoreStep> {
    const { name, phase } = step;
    options.signal?.throwIfAborted();
    options.onProgress?.({ step: name, message: 'Starting', milestone: 'started' });
    const startedAt = Date.now();
    const stamp = { phase, runId, details: { restoreStep: name } };
    const excuse = options.skip?.includes(name) ? 'Skipped on request.' : obstacle;
    const outcome = excuse
      ? skipped(excuse)
      : await attempt(step, { name, workspace, options, stamp });
    await releaseMemory();
    const result = { name, ...outcome, durationMs: Date.now() - startedAt };
    options.onProgress?.({
      step: name,
      message: result.summary ?? result.reason ?? result.outcome,
      milestone: result.outcome,
    });
    await appendEntry(workspace.root, {
      kind: 'tool-invocation',
      phase,
      summary: `Restore step ${name}: ${result.outcome}`,
      body: result.reason,
      runId,
      details: { ...stamp.details, result },
    });
    return result;
  }

  return {
    get results() {
      return [...results.values()].filter((result) => result !== undefined);
    },
    isDue: (name) => !finished.has(name) && !options.skip?.includes(name),
    async once(step, obstacle) {
      results.set(step.name, undefined);
      results.set(step.name, finished.get(step.name) ?? (await run(step, obstacle)));
    },
    async always(step) {
      results.set(step.name, await run(step));
    },
  };
}

/** A step that cannot be planned for this app must not cost it the steps that can. */
async function attempt(step: Step, input: StepInput): Promise<StepResult> {
  try {
    return await step.run(input);
  } catch (error) {
    input.options.signal?.throwIfAborted();
    const isSystemFault = /^E[A-Z]+$|^edited-since$/.test(codeOf(error) ?? '');
    if (isSystemFault || step.isEssential) throw error;
    if (process.env.DRYDOCK_DEBUG) console.error(error);
    return skipped(`It could not run: ${messageOf(error)}`);
  }
}
