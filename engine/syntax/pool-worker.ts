// A child process of the pool. The parser is native code: when it overflows its stack, the whole
// process dies, threads and all, so it must not be the engine's.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker, isMainThread, parentPort } from 'node:worker_threads';
import { messageOf } from '../support/errors.ts';
import { engineModule } from '../support/installation.ts';
import { decodeText, forTerminal } from '../support/text.ts';
import type { Analyse, AnalysisRequest, WorkerReply } from './analysis.ts';
import { describeMemory } from './heap-guard.ts';
import { tryParse } from './parse.ts';
import { lineIndexOf } from './positions.ts';

const DEEP_STACK_MB = 256;

async function answer({ analyser, file, content }: AnalysisRequest): Promise<WorkerReply> {
  try {
    const { analyse } = (await import(pathToFileURL(engineModule(analyser)).href)) as {
      analyse: Analyse<unknown>;
    };
    const text = typeof content === 'string' ? content : decodeText(content).text;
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

async function answerEngine(request: AnalysisRequest): Promise<void> {
  const reply = await answer(request);
  const trace = describeMemory(`worker ${forTerminal(path.basename(request.file))}`);
  if (trace) process.send?.(trace);
  process.send?.(reply);
}

/** Only a thread can be given a larger stack on every platform. */
function relayToDeepThread(): void {
  const thread = new Worker(new URL(import.meta.url), {
    resourceLimits: { stackSizeMb: DEEP_STACK_MB },
  });
  thread.on('message', (reply: WorkerReply) => process.send?.(reply));
  process.on('message', (request) => thread.postMessage(request));
}

if (isMainThread) {
  process.on('disconnect', () => process.exit());
  // A terminal sends its interrupt here too. The engine decides what it means.
  process.on('SIGINT', () => undefined);
  if (process.argv.includes('--deep')) relayToDeepThread();
  else process.on('message', answerEngine);
} else {
  parentPort?.on('message', async (request: AnalysisRequest) => {
    parentPort?.postMessage(await answer(request));
  });
}
