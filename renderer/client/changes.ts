import { create } from 'zustand';
import { call } from './call.ts';

const REWATCH_MS = 2000;

/** Counters that rise whenever what a query has read may be out of date. */
export const useRevisions = create(() => ({ any: 0, candidate: 0, never: 0 }));

export function markChanged(candidateChanged = true): void {
  useRevisions.setState(({ any, candidate }) => ({
    any: any + 1,
    candidate: candidate + Number(candidateChanged),
  }));
}

/** Calls back on each change, across restarts of the engine, until the returned function is called. */
export function watchWorkspace(
  workspace: string,
  onChange: (candidateChanged: boolean) => void,
): () => void {
  const controller = new AbortController();
  const watch = (isRetry: boolean): void => {
    call(
      'cockpit.watch',
      { workspace },
      {
        signal: controller.signal,
        onProgress: ({ step }) => {
          if (step !== 'ready' || isRetry) onChange(step !== 'records');
        },
      },
    ).catch(() => {
      if (!controller.signal.aborted) setTimeout(() => watch(true), REWATCH_MS);
    });
  };
  watch(false);
  return () => controller.abort();
}
