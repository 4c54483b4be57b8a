import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { builtModule } from '../support/side-by-side.ts';
import { actAsAgent, callsIn } from './agent.ts';

/** Where a command runs. It has a temporary folder of its own, to find what it left. */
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
  /** Settles at its first write, if `saboteur.ts` is loaded. */
  readonly writing: Promise<unknown>;
  send(signal: NodeJS.Signals): void;
}

export interface CommandOptions {
  /** A program that runs the command, with its arguments. */
  readonly wrapper?: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  /** Loads `saboteur.ts` first. 0 only counts the writes. */
  readonly killAtWrite?: number;
}

const PATIENCE_MS = 600_000;

async function programOf(words: readonly string[]): Promise<string[]> {
  if (words[0] === 'call') return [path.join(import.meta.dirname, 'call.ts'), ...words.slice(1)];
  return [await builtModule('hosts/cli/main'), ...(words[0] === 'mcp' ? words.slice(0, 2) : words)];
}

export async function startCommand(
  { folder, temporary }: Place,
  line: string,
  { wrapper = [], env, killAtWrite }: CommandOptions = {},
): Promise<Running> {
  const saboteur = pathToFileURL(`${import.meta.dirname}/saboteur.ts`).href;
  const preload = killAtWrite === undefined ? [] : ['--import', `${saboteur}?at=${killAtWrite}`];
  const words = line.split(' ');
  const [program = '', ...args] = [
    ...wrapper,
    process.execPath,
    ...preload,
    ...(await programOf(words)),
  ];
  const child = spawn(program, args, {
    cwd: folder,
    env: {
      // As the launcher does.
      NODE_COMPILE_CACHE: path.join(folder, '..', 'compiled'),
      ...process.env,
      TMPDIR: temporary,
      DRYDOCK_HOME: `${folder}/home`,
      ...env,
    },
    timeout: PATIENCE_MS,
    killSignal: 'SIGKILL',
  });
  const hasFailed = actAsAgent(child, words[0] === 'mcp' ? callsIn(words.slice(2)) : []);
  const startedAt = Date.now();
  const { promise: writing, resolve: onWriting } = Promise.withResolvers<void>();
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
      if (output.includes('Writing\n')) onWriting();
    });
  }
  const ended = once(child, 'close').then(([exitCode]) => ({
    exitCode: exitCode === 0 && hasFailed() ? 2 : (exitCode as number | null),
    output: hasFailed() ? `${output}\n${hasFailed()}` : output,
    hung: Date.now() - startedAt >= PATIENCE_MS,
  }));
  return {
    pid: child.pid as number,
    ended,
    writing: Promise.race([writing, ended]),
    send: (signal) => void child.kill(signal),
  };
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
