import type { Job } from '../../engine/protocol/operation.ts';
import type { EngineMessage, RpcFailure } from '../../engine/protocol/rpc.ts';
import type {
  OperationInput,
  OperationName,
  OperationResult,
} from '../../engine/protocol/table.ts';
import { transport } from './transport.ts';

export class CallError extends Error {
  readonly code: string;

  constructor({ code, message }: RpcFailure) {
    super(message);
    this.code = code;
  }
}

export function toCallError(error: unknown): CallError {
  if (error instanceof CallError) return error;
  const message = error instanceof Error ? error.message : String(error);
  return new CallError({ code: 'internal-error', message });
}

const waiting = new Map<string, (message: EngineMessage) => void>();
transport.listen((message) => waiting.get(message.id)?.(message));

/** Runs an operation in the engine. After a cancel it settles once the engine has cleaned up. */
export function call<Name extends OperationName>(
  name: Name,
  input: OperationInput<Name>,
  { signal, onProgress }: Job = {},
): Promise<OperationResult<Name>> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) return reject(new CallError({ code: 'cancelled', message: 'Cancelled.' }));
    const id = crypto.randomUUID();
    const cancel = (): void => transport.send({ type: 'cancel', id });
    waiting.set(id, (message) => {
      if (message.type === 'progress') return onProgress?.(message.event);
      waiting.delete(id);
      signal?.removeEventListener('abort', cancel);
      if (message.type === 'result') resolve(message.result as OperationResult<Name>);
      else reject(new CallError(message.error));
    });
    signal?.addEventListener('abort', cancel);
    transport.send({ type: 'call', id, name, input });
  });
}
