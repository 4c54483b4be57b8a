import { dispatch } from '../operations/dispatch.ts';
import type { ClientMessage, EngineMessage, RpcFailure } from '../../protocol/rpc.ts';
import { codeOf, explainError } from '../../support/errors.ts';

export interface RpcServer {
  receive(message: ClientMessage): void;
  /** Cancels every call, and resolves when all have cleaned up. */
  close(): Promise<void>;
}

interface Call {
  readonly controller: AbortController;
  readonly finished: Promise<void>;
}

function failureOf(error: unknown, signal: AbortSignal): RpcFailure {
  if (signal.aborted) return { code: 'cancelled', message: 'Cancelled.' };
  return { code: codeOf(error) ?? 'internal-error', message: explainError(error) };
}

/** Answers calls to the operation table, over whatever carries `send` and `receive`. */
export function createRpcServer(send: (message: EngineMessage) => void): RpcServer {
  const calls = new Map<string, Call>();

  async function run(id: string, name: string, input: unknown, signal: AbortSignal): Promise<void> {
    try {
      const { result } = await dispatch(name, input, {
        signal,
        onProgress: (event) => send({ type: 'progress', id, event }),
      });
      send({ type: 'result', id, result });
    } catch (error) {
      if (process.env.DRYDOCK_DEBUG) console.error(error);
      send({ type: 'error', id, error: failureOf(error, signal) });
    } finally {
      calls.delete(id);
    }
  }

  return {
    receive(message) {
      if (message.type === 'cancel') return calls.get(message.id)?.controller.abort();
      const controller = new AbortController();
      const finished = run(message.id, message.name, message.input, controller.signal);
      calls.set(message.id, { controller, finished });
    },
    async close() {
      for (const { controller } of calls.values()) controller.abort();
      await Promise.all([...calls.values()].map(({ finished }) => finished));
    },
  };
}
