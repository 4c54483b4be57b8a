import { type ChildProcess, fork } from 'node:child_process';
import os from 'node:os';
import { DrydockError } from '../support/errors.ts';
import { engineModule } from '../support/installation.ts';
import type { Analysis, AnalysisRequest, WorkerReply } from './analysis.ts';
import { guardHeap } from './heap-guard.ts';

const MAX_WORKERS = Math.min(os.availableParallelism(), 4);
const IDLE_MS = 60_000;
/** A worker takes about as long to start as this much source takes to analyse. */
const BYTES_WORTH_A_WORKER = 1_000_000;

interface Task {
  readonly request: AnalysisRequest;
  readonly signal?: AbortSignal;
  readonly resolve: (analysis: Analysis<unknown>) => void;
  readonly reject: (error: unknown) => void;
}

type Reply = WorkerReply | { readonly died: string };

class AnalysisWorker {
  private readonly child: ChildProcess;
  private errorOutput = '';
  private settle?: (reply: Reply) => void;
  isAlive = true;
  idleTimer?: NodeJS.Timeout;

  constructor(args: string[] = []) {
    this.child = fork(engineModule('syntax/pool-worker'), args, {
      ...guardHeap(),
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    const end = (cause: string): void => {
      this.isAlive = false;
      this.settle?.({ died: `${cause} ${this.errorOutput}`.trim() });
    };
    this.child.stderr?.on('data', (chunk: Buffer) => {
      this.errorOutput = `${this.errorOutput}${chunk.toString()}`.slice(0, 4000);
    });
    this.child.on('message', (reply: WorkerReply | string) => {
      if (typeof reply === 'string') process.stderr.write(reply);
      else this.settle?.(reply);
    });
    this.child.on('error', (error) => end(error.message));
    this.child.on('close', (code, signal) => end(signal ?? `exit code ${code}`));
  }

  async ask({ request, signal }: Task): Promise<Reply> {
    const stop = (): void => this.stop();
    signal?.addEventListener('abort', stop);
    this.holdProcessOpen('ref');
    try {
      const reply = await new Promise<Reply>((resolve) => {
        this.settle = resolve;
        // A failed send means that the child has died, which `close` reports with the cause.
        this.child.send(request, () => undefined);
      });
      signal?.throwIfAborted();
      return reply;
    } finally {
      signal?.removeEventListener('abort', stop);
      this.holdProcessOpen('unref');
    }
  }

  stop(): void {
    this.isAlive = false;
    this.child.kill('SIGKILL');
  }

  private holdProcessOpen(method: 'ref' | 'unref'): void {
    this.child[method]();
    this.child.channel?.[method]();
    (this.child.stderr as unknown as NodeJS.RefCounted | null)?.[method]();
  }
}

const queue: Task[] = [];
const idle: AnalysisWorker[] = [];
let busy = 0;

/** Parses and analyses a file in another process, which no input can take the engine down with. */
export function analyseInWorker<Facts>(
  request: AnalysisRequest,
  signal?: AbortSignal,
): Promise<Analysis<Facts>> {
  return new Promise<Analysis<unknown>>((resolve, reject) => {
    queue.push({ request, signal, resolve, reject });
    if (busy === 0 || idle.length > 0 || (busy < MAX_WORKERS && hasBacklog())) void drainQueue();
  }) as Promise<Analysis<Facts>>;
}

function hasBacklog(): boolean {
  let bytes = 0;
  return queue.some(({ request }) => (bytes += request.content.length) >= BYTES_WORTH_A_WORKER);
}

async function drainQueue(): Promise<void> {
  busy++;
  let worker = idle.pop();
  clearTimeout(worker?.idleTimer);
  for (let task = queue.shift(); task; task = queue.shift()) {
    try {
      task.signal?.throwIfAborted();
      if (!worker?.isAlive) worker = new AnalysisWorker();
      task.resolve(await runTask(worker, task));
    } catch (error) {
      task.reject(error);
    }
  }
  busy--;
  if (worker?.isAlive) rest(worker);
}

function rest(worker: AnalysisWorker): void {
  idle.push(worker);
  worker.idleTimer = setTimeout(() => {
    idle.splice(idle.indexOf(worker), 1);
    worker.stop();
  }, IDLE_MS).unref();
}

async function runTask(worker: AnalysisWorker, task: Task): Promise<Analysis<unknown>> {
  let reply = await worker.ask(task);
  if ('overflow' in reply || 'died' in reply) {
    const deep = new AnalysisWorker(['--deep']);
    reply = await deep.ask(task).finally(() => deep.stop());
  }
  if ('overflow' in reply) return TOO_DEEP;
  if ('died' in reply) return explainDeath(reply.died, task.request);
  if ('bug' in reply) throw workerFailure(reply.bug, task.request);
  return reply;
}

const TOO_DEEP: Analysis<never> = {
  fault: {
    kind: 'limit',
    message: 'The code nests too deeply to be parsed. Split it up, or move its data to JSON.',
  },
};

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
