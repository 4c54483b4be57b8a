import { type ChildProcess, spawn } from 'node:child_process';
import { DrydockError, codeOf } from './errors.ts';

const CANCEL_GRACE_MS = 2000;
const LONGEST_WINDOWS_CWD = 258;

export function isProcessAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

export interface RunOptions {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string | Uint8Array;
  readonly signal?: AbortSignal;
  readonly timeoutMs?: number;
  /** Output past this many bytes on either stream is dropped. */
  readonly maxOutputBytes?: number;
}

export interface RunResult {
  /** Null when the process was killed. */
  readonly exitCode: number | null;
  readonly timedOut: boolean;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program with no shell. Rejects only if it cannot start or the signal aborts it. */
export function runProgram(
  program: string,
  args: readonly string[],
  { cwd, env, input, signal, timeoutMs, maxOutputBytes = 2 ** 28 }: RunOptions = {},
): Promise<RunResult> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd, env, signal, windowsHide: true });
    const stdout = collect(child.stdout, maxOutputBytes);
    const stderr = collect(child.stderr, maxOutputBytes);
    let timedOut = false;
    const stop = (): void => {
      timedOut = true;
      child.kill('SIGKILL');
    };
    const timer = timeoutMs === undefined ? undefined : setTimeout(stop, timeoutMs);
    child.on('error', (error) => {
      clearTimeout(timer);
      if (!signal?.aborted) return reject(explainFailedStart(error, program, cwd));
      // A cancelled program may write until it is gone, so its folder cannot be removed before then.
      void waitThenKill(child, CANCEL_GRACE_MS).then(() => reject(signal.reason));
    });
    child.on('close', (exitCode) => {
      clearTimeout(timer);
      if (signal?.aborted) return reject(signal.reason);
      resolve({ exitCode, timedOut, stdout: stdout(), stderr: stderr() });
    });
    // A program may exit without reading its input; its exit code tells the rest.
    child.stdin.on('error', () => undefined);
    child.stdin.end(input);
  });
}

/** Windows reports a working folder that is too long as if the program were missing. */
function explainFailedStart(error: Error, program: string, cwd = ''): Error {
  if (process.platform !== 'win32' || cwd.length <= LONGEST_WINDOWS_CWD) return error;
  const message =
    `Windows cannot start ${program} in ${cwd}, whose path is longer than ` +
    `${LONGEST_WINDOWS_CWD} characters. Use a folder nearer to the top of the drive.`;
  return new DrydockError('path-too-long', message, { cause: error });
}

/** Gives a child that has been asked to end this long to do so. Resolves when it is gone. */
export function waitThenKill(child: ChildProcess, graceMs: number): Promise<void> {
  const isRunning = child.pid !== undefined && child.exitCode === null && !child.signalCode;
  if (!isRunning) return Promise.resolve();
  const timer = setTimeout(() => child.kill('SIGKILL'), graceMs);
  return new Promise((resolve) => child.once('exit', () => resolve(clearTimeout(timer))));
}

function collect(stream: NodeJS.ReadableStream, limit: number): () => string {
  const chunks: Buffer[] = [];
  let size = 0;
  stream.on('data', (chunk: Buffer) => {
    if (size < limit) chunks.push(chunk.subarray(0, limit - size));
    size += chunk.length;
  });
  return () => Buffer.concat(chunks).toString();
}
