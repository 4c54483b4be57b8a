import { type ChildProcess, fork } from 'node:child_process';
import { engineModule } from '../support/installation.ts';
import type { AnalysisRequest, WorkerReply } from './analysis.ts';
import { guardHeap } from './heap-guard.ts';

/** One reply for each request, or how the process ended. */
export type Answer = readonly WorkerReply[] | { readonly died: string };

/** Inlining costs V8 more time in compiling a walk of syntax trees than it ever saves there. */
export const WORKER_FLAGS = ['--no-turbo-inlining'];

const GROWN_FROM_BYTES = 2_000_000;

/** The engine's end of one `pool-worker`. While idle it does not keep the engine running. */
export class WorkerProcess {
  private readonly child: ChildProcess;
  private errorOutput = '';
  private settle?: (answer: Answer) => void;
  private bytesRead = 0;
  isAlive = true;

  constructor(args: string[] = []) {
    const { execArgv, env } = guardHeap();
    this.child = fork(engineModule('code/pool-worker'), args, {
      execArgv: [...execArgv, ...WORKER_FLAGS],
      env,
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
    this.child.on('message', (message: WorkerReply[] | string) => {
      if (typeof message === 'string') process.stderr.write(message);
      else this.settle?.(message);
    });
    this.child.on('error', (error) => end(error.message));
    this.child.on('close', (code, signal) => end(signal ?? `exit code ${code}`));
    this.holdEngineOpen('unref');
  }

  get hasGrown(): boolean {
    return this.bytesRead >= GROWN_FROM_BYTES;
  }

  async ask(requests: readonly AnalysisRequest[], signal?: AbortSignal): Promise<Answer> {
    signal?.throwIfAborted();
    for (const { content } of requests) this.bytesRead += content.length;
    const stop = (): void => this.stop();
    signal?.addEventListener('abort', stop);
    this.holdEngineOpen('ref');
    try {
      const answer = await new Promise<Answer>((resolve) => {
        this.settle = resolve;
        // A failed send means that the child has died, which `close` reports with the cause.
        this.child.send(requests, () => undefined);
      });
      signal?.throwIfAborted();
      return answer;
    } finally {
      signal?.removeEventListener('abort', stop);
      this.holdEngineOpen('unref');
    }
  }

  stop(): void {
    this.isAlive = false;
    this.child.kill('SIGKILL');
  }

  private holdEngineOpen(method: 'ref' | 'unref'): void {
    this.child[method]();
    this.child.channel?.[method]();
    (this.child.stderr as unknown as NodeJS.RefCounted | null)?.[method]();
  }
}
