import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { createInterface } from 'node:readline';

type Call = readonly [name: string, input: Record<string, unknown>];

interface Answer {
  readonly id?: number;
  readonly error?: unknown;
  readonly result?: { readonly isError?: boolean };
}

const GREETING = {
  protocolVersion: '2025-06-18',
  capabilities: {},
  clientInfo: { name: 'agent', version: '1' },
};

/** Reads words that are in turn a name and its input as JSON. */
export function callsIn(words: readonly string[]): Call[] {
  return words.flatMap((name, index): Call[] =>
    index % 2 === 0 ? [[name, JSON.parse(words[index + 1] ?? '{}') as Call[1]]] : [],
  );
}

/**
 * Calls an MCP server's tools one after another, and hangs up after the last or at a failure.
 * Returns a function that tells what went wrong, if anything did.
 */
export function actAsAgent(
  { stdin, stdout }: ChildProcessWithoutNullStreams,
  calls: readonly Call[],
): () => string | undefined {
  let failure = calls.length > 0 ? 'The server hung up.' : undefined;
  const send = (message: object): unknown =>
    stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
  // A server that was killed has closed the pipe.
  stdin.on('error', () => undefined);
  if (calls.length === 0) stdin.end();
  else {
    send({ id: 0, method: 'initialize', params: GREETING });
    createInterface(stdout).on('line', (line) => {
      const { id, error, result } = JSON.parse(line) as Answer;
      if (id === undefined) return;
      if (id === 0) send({ method: 'notifications/initialized' });
      const next = calls[id];
      if (error || result?.isError) failure = 'A tool failed.';
      else if (!next) failure = undefined;
      else
        return send({
          id: id + 1,
          method: 'tools/call',
          params: { name: next[0], arguments: next[1] },
        });
      return stdin.end();
    });
  }
  return () => failure;
}
