import { useCallback, useEffect, useRef, useState } from 'react';
import type { ProgressEvent } from '../../engine/protocol/operation.ts';
import type {
  OperationInput,
  OperationName,
  OperationResult,
} from '../../engine/protocol/table.ts';
import { type CallError, call, toCallError } from './call.ts';
import { useRevisions } from './changes.ts';

export interface Query<Data> {
  /** Undefined until the first answer. It stays while a refresh is under way. */
  readonly data: Data | undefined;
  readonly error: CallError | undefined;
  /** True until the first answer for this input. */
  readonly loading: boolean;
  readonly progress: ProgressEvent | undefined;
  reload(): void;
}

export interface QueryOptions {
  /** When to read again: on any change to the workspace, on one to the candidate, or never. */
  readonly refresh?: 'any' | 'candidate' | 'never';
  /** Keep showing the data of the previous input until the new data has come. */
  readonly keepPrevious?: boolean;
}

interface Answer<Data> {
  readonly key: string;
  readonly data?: Data;
  readonly error?: CallError;
}

/** Runs `work` now and on each later request. Requests during a run make one more run. */
function coalesce(work: () => Promise<void>): () => void {
  let running = false;
  let wanted = false;
  const drain = async (): Promise<void> => {
    running = true;
    while (wanted) {
      wanted = false;
      await work();
    }
    running = false;
  };
  return () => {
    wanted = true;
    if (!running) void drain();
  };
}

/** Reads through an operation that changes nothing. A null input reads nothing. */
export function useQuery<Name extends OperationName>(
  name: Name,
  input: OperationInput<Name> | null,
  { refresh = 'any', keepPrevious = false }: QueryOptions = {},
): Query<OperationResult<Name>> {
  const key = input === null ? null : JSON.stringify([name, input]);
  const revision = useRevisions((revisions) => revisions[refresh]);
  const [answer, setAnswer] = useState<Answer<OperationResult<Name>>>();
  const [progress, setProgress] = useState<ProgressEvent>();
  const request = useRef<() => void>(undefined);

  useEffect(() => {
    if (key === null) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    const [operation, values] = JSON.parse(key) as [Name, OperationInput<Name>];
    request.current = coalesce(async () => {
      const outcome = await call(operation, values, { signal, onProgress: setProgress }).then(
        (data) => ({ data }),
        (error: unknown) => ({ error: toCallError(error) }),
      );
      if (signal.aborted) return;
      setAnswer({ key, ...outcome });
      setProgress(undefined);
    });
    return () => controller.abort();
  }, [key]);

  useEffect(() => request.current?.(), [key, revision]);

  const reload = useCallback(() => request.current?.(), []);
  const current = answer?.key === key ? answer : undefined;
  return {
    data: (keepPrevious && key !== null ? answer : current)?.data,
    error: current?.error,
    loading: key !== null && !current,
    progress,
    reload,
  };
}
