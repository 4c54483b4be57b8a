import fs from 'node:fs/promises';
import path from 'node:path';
import { withScratchFolder } from '../../../workspace/staging.ts';
import type { Project } from '../analysis/project.ts';
import { type RunOptions, limitOf } from '../options.ts';
import { bundleModule } from '../runtime/bundle.ts';
import { runTasks } from '../runtime/run-tasks.ts';
import type { Task, TaskResult } from '../runtime/task.ts';
import { isRecord } from '../values.ts';
import { NotIsolated } from './definitions.ts';
import type { RecordedCall } from './fixture.ts';
import { type Slice, sliceFunction } from './slice.ts';
import type { NamedFunction, Sources } from './source.ts';

const DEFAULT_TIMEOUT_MS = 10_000;
const MAX_DEFINITIONS = 500;

/** A module, and the calls to make to one of its exports. */
export interface Replay {
  readonly code: string;
  readonly label: string;
  readonly exportName: string;
  readonly calls: readonly RecordedCall[];
}

export function runReplays(
  project: Pick<Project, 'workspace'>,
  replays: readonly Replay[],
  options: RunOptions,
): Promise<TaskResult[]> {
  return withScratchFolder(project.workspace, async (folder) => {
    const tasks: Task[] = [];
    for (const [index, { code, label, exportName, calls }] of replays.entries()) {
      const file = `replay-${index}.mjs`;
      await fs.writeFile(path.join(folder, file), code);
      const inputs = calls.map(({ args, thisArg }) => ({ args, thisArg }));
      tasks.push({
        scripts: [{ file, type: 'module', label }],
        replay: { exportName, calls: inputs },
      });
    }
    const timeoutMs = limitOf('USHMAN_EQUIV_MODULE_LOAD_TIMEOUT_MS', DEFAULT_TIMEOUT_MS);
    return runTasks(tasks, { ...options, runtime: options.runtime ?? 'page', folder, timeoutMs });
  });
}

/** A recorded `this` has no getters and no prototype, so it can answer for its own fields only. */
export function checkReceiver({ reads }: Slice, calls: readonly RecordedCall[]): void {
  const isRecorded = (name: string): boolean =>
    calls.some(({ thisArg }) => isRecord(thisArg) && name in thisArg);
  const absent = reads.find((name) => !isRecorded(name));
  if (absent) throw new NotIsolated(`it reads this.${absent}, which was not recorded`);
}

/** The calls, set up to run on a function as it stands in the candidate. Throws `NotIsolated`. */
export async function replayOf(
  sources: Sources,
  found: NamedFunction,
  calls: readonly RecordedCall[],
): Promise<Replay> {
  const slice = await sliceFunction(sources, found, {
    maxDefinitions: MAX_DEFINITIONS,
    pureOnly: false,
  });
  checkReceiver(slice, calls);
  const built = slice.needsBundling
    ? await bundleModule(sources.project, { file: 'slice.ts', text: slice.code })
    : slice;
  if ('failure' in built) throw new NotIsolated(built.failure);
  return { code: built.code, label: found.source.file, exportName: 'default', calls };
}
