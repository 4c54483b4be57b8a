import { shareBrowser } from '../../../browser/page/browser.ts';
import { type EquivRuntime, MAX_CONCURRENCY } from '../../../protocol/equiv.ts';
import { mapLimit } from '../../../support/concurrency.ts';
import { createNodeRunner } from './node-runner.ts';
import { createPageRunner } from './page-runner.ts';
import type { Runner, RunnerOptions } from './runner.ts';
import type { Task, TaskResult } from './task.ts';

/** One loop in a shared helper would otherwise cost the time limit for each of its callers. */
const MAX_TIMEOUTS = 3;
/** A page takes about as long to open as this many fixtures take to replay. */
const TASKS_WORTH_A_PAGE = 100;
const DEFAULT_CONCURRENCY = 2;

export interface TaskOptions extends RunnerOptions {
  readonly runtime: EquivRuntime;
  readonly maxConcurrency?: number;
}

export function runTasks(tasks: readonly Task[], options: TaskOptions): Promise<TaskResult[]> {
  const { runtime, maxConcurrency = DEFAULT_CONCURRENCY } = options;
  const worthwhile = runtime === 'page' ? Math.ceil(tasks.length / TASKS_WORTH_A_PAGE) : Infinity;
  const lanes = Math.min(maxConcurrency, MAX_CONCURRENCY, worthwhile);
  const create = runtime === 'page' ? createPageRunner : createNodeRunner;
  const idle: Runner[] = [];
  let timeouts = 0;
  const runOne = async (task: Task): Promise<TaskResult> => {
    if (timeouts >= MAX_TIMEOUTS) return { failure: `It was not run, after ${timeouts} timeouts.` };
    const runner = idle.pop() ?? create(options);
    const result = await runner.run(task).finally(() => idle.push(runner));
    if ('failure' in result && result.timedOut) timeouts++;
    return result;
  };
  return shareBrowser(options, () =>
    mapLimit(tasks, lanes, runOne).finally(() => Promise.all(idle.map((runner) => runner.close()))),
  );
}
