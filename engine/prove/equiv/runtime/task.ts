import type { CallOutcome } from '../../../protocol/equiv.ts';

export const HARNESS = "globalThis[Symbol.for('drydock.harness')]";

export interface TaskScript {
  /** In the folder that the runner is given. */
  readonly file: string;
  readonly type: 'classic' | 'module';
  /** What messages call it. */
  readonly label: string;
}

/** Load these scripts in order, then perhaps call an export of the last. */
export interface Task {
  readonly scripts: readonly TaskScript[];
  readonly replay?: {
    readonly exportName: string;
    readonly calls: readonly { readonly args: unknown; readonly thisArg?: unknown }[];
  };
}

export type TaskResult =
  | { readonly outcomes: readonly CallOutcome[] }
  | { readonly failure: string; readonly timedOut?: boolean };

export function timedOutResult(timeoutMs: number): TaskResult {
  const failure = `It timed out after ${timeoutMs} ms. Look for an endless loop or wait.`;
  return { failure, timedOut: true };
}
