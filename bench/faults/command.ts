import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { builtModule } from '../support/side-by-side.ts';

/** Where a command runs. Each lane has a temporary folder of its own, to find what it left. */
export interface Place {
  readonly folder: string;
  readonly temporary: string;
}

export interface Ending {
  /** Null if a signal ended it. */
  readonly exitCode: number | null;
  readonly output: string;
  readonly hung: boolean;
}

export interface Running {
  readonly pid: number;
  readonly ended: Promise<Ending>;
  send(signal: NodeJS.Signals): void;
}

export interface CommandOptions {
  /** A program that runs the command, with its arguments. */
  readonly wrapper?: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  /** Loads `saboteur.ts` first. 0 only counts the writes. */
  readonly killAtWrite?: number;
}

const PATIENCE_MS = 180_000;

export async function startCommand(
  { folder, temporary }: Place,
  line: string,
  { wrapper = [], env, killAtWrite }: CommandOptions = {},
): Promise<Running> {
  const saboteur = pathToFileURL(`${import.meta.dirname}/saboteur.ts`).href;
  const preload = killAtWrite === undefined ? [] : ['--import', `${saboteur}?at=${killAtWrite}`];
  const main = await builtModule('hosts/cli/main');
  const [program = '', ...args] = [
    ...wrapper,
    process.execPath,
    ...preload,
    main,
    ...line.split(' '),
  ];
  const child = spawn(program, args, {
    cwd: folder,
    env: { ...process.env, TMPDIR: temporary, DRYDOCK_HOME: `${folder}/home`, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: PATIENCE_MS,
    killSignal: 'SIGKILL',
  });
  const startedAt = Date.now();
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => (output += chunk));
  const ended = once(child, 'close').then(([exitCode]) => ({
    exitCode: exitCode as number | null,
    output,
    hung: Date.now() - startedAt >= PATIENCE_MS,
  }));
  return { pid: child.pid as number, ended, send: (signal) => void child.kill(signal) };
}

export async function runCommand(
  place: Place,
  line: string,
  options?: CommandOptions,
): Promise<Ending> {
  return (await startCommand(place, line, options)).ended;
}

/** Runs a command that must succeed, and returns its output. */
export async function requireCommand(
  place: Place,
  line: string,
  options?: CommandOptions,
): Promise<string> {
  const { exitCode, output } = await runCommand(place, line, options);
  if (exitCode !== 0) throw new Error(`drydock ${line} failed: ${output.slice(-1000)}`);
  return output;
}
