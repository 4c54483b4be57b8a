import os from 'node:os';
import { DrydockError } from '../support/errors.ts';
import type { Analysis, AnalysisRequest, WorkerReply } from './analysis.ts';
import { NESTS_TOO_DEEPLY } from './nesting.ts';
import { WorkerProcess } from './worker-process.ts';

const MAX_WORKERS = Math.min(os.availableParallelism(), 4);
const IDLE_MS = 60_000;
/** A worker that has parsed a large file holds on to a lot of memory, so it is soon replaced. */
const IDLE_MS_IF_GROWN = 1000;
/** A worker takes about as long to start as this much source takes to analyse. */
const BYTES_WORTH_A_WORKER = 2_000_000;
const BATCH_BYTES = 500_000;

interface Task {
  readonly request: AnalysisRequest;
  readonly signal?: AbortSignal;
  readonly resolve: (analysis: Analysis<unknown>) => void;
  readonly reject: (error: unknown) => void;
}

const queue: Task[] = [];
const idle = new Map<WorkerProcess, NodeJS.Timeout>();
let busy = 0;

/** Parses and analyses a file in another process, so that no input can take the engine down. */
export function analyseInWorker<Facts>(
  request: AnalysisRequest,
  signal?: AbortSignal,
): Promise<Analysis<Facts>> {
  return new Promise<Analysis<unknown>>((resolve, reject) => {
    queue.push({ request, signal, resolve, reject });
    if (busy === 0 || idle.size > 0 || (busy < MAX_WORKERS && hasBacklog())) void drainQueue();
  }) as Promise<Analysis<Facts>>;
}

/** Starts a worker ahead of need, so that it loads while the caller reads its input. */
export function warmPool(): void {
  if (busy === 0 && idle.size === 0) rest(new WorkerProcess());
}

/** Whether enough waits to pay for one more worker. One file never does, as it cannot be shared. */
function hasBacklog(): boolean {
  let bytes = 0;
  return queue.some(({ request }) => {
    bytes += Math.min(request.content.length, BYTES_WORTH_A_WORKER / 2);
    return bytes >= BYTES_WORTH_A_WORKER * busy;
  });
}

/** Small files travel together. They share a signal, because a cancel stops the whole worker. */
function takeBatch(): Task[] {
  let bytes = 0;
  const end = queue.findIndex(({ request, signal }, position) => {
    bytes += request.content.length;
    return position > 0 && (bytes > BATCH_BYTES || signal !== queue[0]?.signal);
  });
  return queue.splice(0, end < 0 ? queue.length : end);
}

async function drainQueue(): Promise<void> {
  busy++;
  let [worker] = idle.keys();
  if (worker) {
    clearTimeout(idle.get(worker));
    idle.delete(worker);
  }
  const liveWorker = (): WorkerProcess => (worker = worker?.isAlive ? worker : new WorkerProcess());
  while (queue.length > 0) {
    const batch = takeBatch();
    await runBatch(batch, liveWorker).catch((error: unknown) => {
      for (const task of batch) task.reject(error);
    });
  }
  busy--;
  if (worker?.isAlive) rest(worker);
}

/** One worker always stays, so that the check after an edit does not wait for a start. */
function rest(worker: WorkerProcess): void {
  const retire = (): void => {
    if (idle.size === 1 && !worker.hasGrown) return;
    idle.delete(worker);
    worker.stop();
    warmPool();
  };
  idle.set(worker, setTimeout(retire, worker.hasGrown ? IDLE_MS_IF_GROWN : IDLE_MS).unref());
}

async function runBatch(batch: readonly Task[], liveWorker: () => WorkerProcess): Promise<void> {
  const signal = batch[0]?.signal;
  signal?.throwIfAborted();
  const answer = await liveWorker().ask(
    batch.map(({ request }) => request),
    signal,
  );
  for (const [position, task] of batch.entries()) {
    // After a crash, each file goes alone to find the one that caused it.
    if ('died' in answer && batch.length > 1) await runBatch([task], liveWorker);
    else task.resolve(await interpret('died' in answer ? undefined : answer[position], task));
  }
}

async function interpret(reply: WorkerReply | undefined, task: Task): Promise<Analysis<unknown>> {
  if (reply && 'bug' in reply) throw workerFailure(reply.bug, task.request);
  if (reply && !('overflow' in reply)) return reply;
  const deep = new WorkerProcess(['--deep']);
  const answer = await deep.ask([task.request], task.signal).finally(() => deep.stop());
  if ('died' in answer) return explainDeath(answer.died, task.request);
  return !answer[0] || 'overflow' in answer[0] ? TOO_DEEP : interpret(answer[0], task);
}

const TOO_DEEP: Analysis<never> = { fault: { kind: 'limit', message: NESTS_TOO_DEEPLY } };

const TOO_LARGE: Analysis<never> = {
  fault: {
    kind: 'limit',
    message:
      'The parser ran out of memory. Split the file, or raise the limit with ' +
      'NODE_OPTIONS=--max-old-space-size=<megabytes>.',
  },
};

function explainDeath(cause: string, request: AnalysisRequest): Analysis<never> {
  if (/out of memory|memory allocation|^SIGKILL/i.test(cause)) return TOO_LARGE;
  // The two exit codes are how Windows reports a stack overflow and an access violation.
  if (/^(SIGSEGV|SIGBUS|SIGILL|exit code (3221225725|3221225477))|overflowed/.test(cause)) {
    return TOO_DEEP;
  }
  throw workerFailure(cause, request);
}

function workerFailure(cause: string, { file }: AnalysisRequest): DrydockError {
  return new DrydockError(
    'worker-failed',
    `${file} could not be analysed: ${cause}\nRun \`drydock doctor\` to check the installation.`,
  );
}
