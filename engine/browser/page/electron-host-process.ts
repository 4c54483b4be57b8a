import { type ChildProcess, spawn } from 'node:child_process';
import { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import {
  type HostCall,
  type HostMessage,
  PAGE_HOST_SWITCH,
  type RefusedDownload,
} from '../../protocol/page-host.ts';
import { withDeadline } from '../../support/concurrency.ts';
import { removeTree } from '../../support/files.ts';
import { makeTemporaryFolder } from '../../support/owned-folders.ts';
import { waitThenKill } from '../../support/processes.ts';
import { guardPageMemory } from './memory-guard.ts';
import { sandboxFlags } from './sandbox.ts';

const START_TIMEOUT_MS = 180_000;
const EXIT_TIMEOUT_MS = 10_000;

/** What Playwright would add for a browser that it starts, as far as that bears on a page. */
const HOST_FLAGS = [
  '--remote-debugging-pipe',
  '--allow-pre-commit-input',
  '--disable-background-timer-throttling',
  '--disable-backgrounding-occluded-windows',
  '--disable-renderer-backgrounding',
  '--disable-dev-shm-usage',
  '--disable-features=PaintHolding,ThirdPartyStoragePartitioning,AvoidCorsURLLoaderRestartOnRedirect',
  '--disable-hang-monitor',
  '--disable-ipc-flooding-protection',
  '--force-device-scale-factor=1',
  '--hide-scrollbars',
  '--mute-audio',
  '--password-store=basic',
  '--use-mock-keychain',
];

export interface DevToolsMessage {
  readonly id?: number;
  readonly sessionId?: string;
  readonly method?: string;
  readonly params?: Record<string, unknown>;
}

interface HostEvents {
  devtools: [message: DevToolsMessage];
  download: [download: RefusedDownload];
  exit: [];
}

/** The desktop app, started as a page host. It has Chromium's DevTools pipe, and a channel of its own. */
export class HostProcess extends EventEmitter<HostEvents> {
  /** Resolves when the process and its profile are gone. */
  private readonly ended: Promise<void>;
  private readonly child: ChildProcess;
  private readonly ready = deferred<object>();
  private readonly calls = new Map<number, Deferred<object>>();
  private complaint = '';

  static async start(executable: string, flags: readonly string[]): Promise<HostProcess> {
    const profile = await makeTemporaryFolder();
    const host = new HostProcess(executable, flags, profile);
    try {
      await withDeadline(
        host.ready.promise,
        START_TIMEOUT_MS,
        () => new Error('It gave no answer.'),
      );
      host.once('exit', guardPageMemory(profile));
      return host;
    } catch (error) {
      await host.stop();
      throw error;
    }
  }

  private constructor(executable: string, flags: readonly string[], profile: string) {
    super();
    const args = [`--${PAGE_HOST_SWITCH}=${profile}`, ...sandboxFlags(), ...HOST_FLAGS, ...flags];
    // Chromium reads DevTools commands from descriptor 3, and answers on 4.
    this.child = spawn(executable, args, {
      stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe', 'ipc'],
    });
    this.child.stderr?.on('data', (chunk: Buffer) => {
      this.complaint = (this.complaint + chunk).slice(-1000);
    });
    // A broken pipe means that the process has ended, which is reported once, below.
    for (const pipe of this.child.stdio) pipe?.on('error', () => undefined);
    readMessages(this.child.stdio[4] as Readable, (message) => this.emit('devtools', message));
    this.child.on('message', (message: HostMessage) => this.receive(message));
    this.ended = new Promise<string>((resolve) => {
      this.child.on('error', ({ message }) => resolve(message));
      this.child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
    }).then((cause) => this.cleanUp(cause, profile));
  }

  sendDevTools(message: DevToolsMessage): void {
    (this.child.stdio[3] as Writable).write(`${JSON.stringify(message)}\0`);
  }

  call(call: HostCall): Promise<object> {
    const answer = deferred<object>();
    this.calls.set(call.id, answer);
    this.child.send(call, (error) => error && answer.reject(error));
    return answer.promise.finally(() => this.calls.delete(call.id));
  }

  async stop(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    // Chromium waits for the end of this pipe before it exits.
    this.child.stdio[3]?.destroy();
    await waitThenKill(this.child, EXIT_TIMEOUT_MS);
    await this.ended;
  }

  private receive(message: HostMessage): void {
    if (message.type === 'ready') this.ready.resolve({});
    else if (message.type === 'download') this.emit('download', message);
    else if (message.type === 'result') this.calls.get(message.id)?.resolve(message.result);
    else this.calls.get(message.id)?.reject(new Error(message.message));
  }

  private async cleanUp(cause: string, profile: string): Promise<void> {
    const error = new Error(`The page host ended (${cause}). ${this.complaint}`.trim());
    for (const waiting of [this.ready, ...this.calls.values()]) waiting.reject(error);
    for (const pipe of this.child.stdio) pipe?.destroy();
    // A helper process may still hold a file there, which must not fail the job.
    await removeTree(profile).catch(() => undefined);
    this.emit('exit');
  }
}

/** On Chromium's pipe, each message is JSON that ends with a NUL. */
function readMessages(pipe: Readable, receive: (message: DevToolsMessage) => void): void {
  let unfinished = '';
  pipe.setEncoding('utf8').on('data', (chunk: string) => {
    const [first = '', ...rest] = chunk.split('\0');
    unfinished += first;
    for (const next of rest) {
      receive(JSON.parse(unfinished) as DevToolsMessage);
      unfinished = next;
    }
  });
}

interface Deferred<T> {
  readonly promise: Promise<T>;
  resolve(value: T): void;
  reject(error: Error): void;
}

function deferred<T>(): Deferred<T> {
  let settle!: Omit<Deferred<T>, 'promise'>;
  const promise = new Promise<T>((resolve, reject) => (settle = { resolve, reject }));
  return { promise, ...settle };
}
