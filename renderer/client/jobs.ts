import { create } from 'zustand';
import type { ProgressEvent } from '../../engine/protocol/operation.ts';
import type { Verdict } from '../../engine/protocol/report.ts';
import {
  type OperationInput,
  type OperationName,
  type OperationResult,
  operations,
} from '../../engine/protocol/table.ts';
import { type CallError, call, toCallError } from './call.ts';
import { markChanged } from './changes.ts';
import { useWorkspace } from './navigation.ts';

export interface Milestone extends ProgressEvent {
  readonly at: number;
}

export interface JobRecord<Result = unknown> {
  readonly id: string;
  readonly name: OperationName;
  readonly input: Readonly<Record<string, unknown>>;
  readonly title: string;
  readonly workspace: string | undefined;
  readonly state: 'queued' | 'running' | 'cancelling' | 'done' | 'failed' | 'cancelled';
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly progress?: ProgressEvent;
  /** The last word of each step so far, in the order that they last spoke. */
  readonly steps: readonly ProgressEvent[];
  /** Each start and end of a restore's steps, with its time. */
  readonly milestones: readonly Milestone[];
  readonly result?: Result;
  readonly verdict?: Verdict;
  readonly error?: CallError;
  /** The user has read the error, so views no longer show it. */
  readonly dismissed?: boolean;
  cancel(): void;
}

export interface JobOptions {
  /** What the job list calls it. The default is the operation's summary. */
  readonly title?: string;
  /** Wait for the jobs that were queued earlier. */
  readonly queued?: boolean;
  /** The workspace that the job belongs to, when its input has no `workspace`. */
  readonly workspace?: string;
}

const MAX_KEPT_JOBS = 50;

/** Newest first. */
export const useJobs = create<{ jobs: readonly JobRecord[] }>(() => ({ jobs: [] }));

let queue: Promise<unknown> = Promise.resolve();

export function isActive({ endedAt }: JobRecord): boolean {
  return endedAt === undefined;
}

export function clearFinishedJobs(): void {
  useJobs.setState(({ jobs }) => ({ jobs: jobs.filter(isActive) }));
}

export function dismissJob(id: string): void {
  useJobs.setState(({ jobs }) => ({
    jobs: jobs.map((job) => (job.id === id ? { ...job, dismissed: true } : job)),
  }));
}

function update(id: string, change: (job: JobRecord) => Partial<JobRecord>): void {
  useJobs.setState(({ jobs }) => ({
    jobs: jobs.map((job) => (job.id === id && isActive(job) ? { ...job, ...change(job) } : job)),
  }));
}

async function execute({ id, name, input }: JobRecord, signal: AbortSignal): Promise<unknown> {
  update(id, () => ({ state: 'running', startedAt: Date.now() }));
  const onProgress = (progress: ProgressEvent): void =>
    update(id, ({ steps, milestones }) => ({
      progress,
      milestones: progress.milestone
        ? [...milestones, { ...progress, at: Date.now() }]
        : milestones,
      steps: [...steps.filter(({ step }) => step !== progress.step), progress],
    }));
  try {
    const result: unknown = await call(name, input as never, { signal, onProgress });
    const verdict = (result as { verdict?: Verdict } | null)?.verdict;
    update(id, () => ({ state: 'done', endedAt: Date.now(), result, verdict }));
    return result;
  } catch (thrown) {
    const error = toCallError(thrown);
    const ending =
      error.code === 'cancelled'
        ? { state: 'cancelled' as const }
        : { state: 'failed' as const, error };
    update(id, () => ({ ...ending, endedAt: Date.now() }));
    return undefined;
  } finally {
    markChanged();
  }
}

/** Runs an operation as a job that the user can watch and cancel. Undefined if it did not finish. */
export function runJob<Name extends OperationName>(
  name: Name,
  input: OperationInput<Name>,
  { title = operations[name].summary, queued = false, workspace }: JobOptions = {},
): Promise<OperationResult<Name> | undefined> {
  const controller = new AbortController();
  const values = input as Record<string, unknown>;
  const job: JobRecord = {
    id: crypto.randomUUID(),
    name,
    input: values,
    title,
    workspace: workspace ?? (typeof values.workspace === 'string' ? values.workspace : undefined),
    state: 'queued',
    startedAt: Date.now(),
    steps: [],
    milestones: [],
    cancel: () => {
      update(job.id, ({ state }) =>
        state === 'queued' ? { state: 'cancelled', endedAt: Date.now() } : { state: 'cancelling' },
      );
      controller.abort();
    },
  };
  useJobs.setState(({ jobs }) => ({
    jobs: [job, ...jobs].filter((kept, index) => index < MAX_KEPT_JOBS || isActive(kept)),
  }));
  const start = (): Promise<unknown> => execute(job, controller.signal);
  const finished = queued ? (queue = queue.then(start)) : start();
  return finished as Promise<OperationResult<Name> | undefined>;
}

export interface JobHandle<Name extends OperationName> {
  /** The latest run of this operation in the open workspace, wherever it was started. */
  readonly record: JobRecord<OperationResult<Name>> | undefined;
  readonly running: boolean;
  readonly result: OperationResult<Name> | undefined;
  run(
    input: OperationInput<Name>,
    options?: JobOptions,
  ): Promise<OperationResult<Name> | undefined>;
}

export function useJob<Name extends OperationName>(name: Name, title?: string): JobHandle<Name> {
  const workspace = useWorkspace() || undefined;
  const record = useJobs(({ jobs }) =>
    jobs.find((job) => job.name === name && job.workspace === workspace),
  ) as JobHandle<Name>['record'];
  return {
    record,
    running: record !== undefined && isActive(record),
    result: record?.result,
    run: (input, options) => runJob(name, input, { title, workspace, ...options }),
  };
}
