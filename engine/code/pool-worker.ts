// A child process of the pool. The parser is native code: when it overflows its stack, the whole
// process dies, threads and all, so it must not be the engine's.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker, isMainThread, parentPort } from 'node:worker_threads';
import { messageOf } from '../support/errors.ts';
import { engineModule } from '../support/installation.ts';
import { decodeText, forTerminal } from '../support/text.ts';
import type { Analyse, AnalysisRequest, Work, WorkerReply } from './analysis.ts';
import { describeMemory } from './heap-guard.ts';
import { allowAnyNesting } from './nesting.ts';
import { tryParse } from './parse.ts';
import { lineIndexOf } from './positions.ts';

const DEEP_STACK_MB = 256;

async function answer({ analyser, file, content, input }: AnalysisRequest): Promise<WorkerReply> {
  try {
    const { analyse, work } = (await import(pathToFileURL(engineModule(analyser)).href)) as {
      analyse: Analyse<unknown>;
      work?: Work<unknown, unknown>;
    };
    const text = typeof content === 'string' ? content : decodeText(content).text;
    if (work) return { facts: work(text, input) };
    const outcome = tryParse(file, text);
    if (outcome.ok) return { facts: analyse(outcome.source) };
    const { message, offset } = outcome.fault;
    if (isOverflow(message)) return { overflow: true };
    return { fault: { kind: 'syntax', message, ...lineIndexOf(text).positionAt(offset) } };
  } catch (error) {
    return isOverflow(messageOf(error)) ? { overflow: true } : { bug: messageOf(error) };
  }
}

function isOverflow(message: string): boolean {
  return message.startsWith('Maximum call stack');
}

async function serve(
  requests: readonly AnalysisRequest[],
  send: (message: WorkerReply[] | string) => void,
): Promise<void> {
  const replies: WorkerReply[] = [];
  for (const request of requests) replies.push(await answer(request));
  const trace = describeMemory(`worker ${forTerminal(path.basename(requests[0]?.file ?? ''))}`);
  if (trace) send(trace);
  send(replies);
}

function sendToEngine(message: WorkerReply[] | string): void {
  process.send?.(message);
}

/** Only a thread can be given a larger stack on every platform. */
function relayToDeepThread(): void {
  const resourceLimits = { stackSizeMb: DEEP_STACK_MB };
  const thread = new Worker(new URL(import.meta.url), { resourceLimits });
  thread.on('message', sendToEngine);
  process.on('message', (requests) => thread.postMessage(requests));
}

allowAnyNesting();
if (isMainThread) {
  process.on('disconnect', () => process.exit());
  // A terminal sends its interrupt here too. The engine decides what it means.
  process.on('SIGINT', () => undefined);
  if (process.argv.includes('--deep')) relayToDeepThread();
  else process.on('message', (requests: AnalysisRequest[]) => void serve(requests, sendToEngine));
} else {
  parentPort?.on('message', (requests: AnalysisRequest[]) => {
    void serve(requests, (message) => parentPort?.postMessage(message));
  });
}
