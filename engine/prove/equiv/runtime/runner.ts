import type { BrowserChoice } from '../../../protocol/operation.ts';
import type { Task, TaskResult } from './task.ts';

export interface RunnerOptions extends BrowserChoice {
  /** Holds the tasks' scripts. */
  readonly folder: string;
  readonly timeoutMs: number;
  /** The document that scripts find in a page. */
  readonly html?: string;
  readonly signal?: AbortSignal;
}

/** Runs one task at a time, somewhere that workspace code cannot hang the engine. */
export interface Runner {
  run(task: Task): Promise<TaskResult>;
  close(): Promise<void>;
}
