import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { installPackages } from './packages.ts';
import { listProcessTree, residentMegabytes } from '../../engine/support/process-tree.ts';
import { builtModule } from './side-by-side.ts';

export interface Cost {
  readonly milliseconds: number;
  /** The most that the process and its descendants held in memory at one moment. */
  readonly megabytes: number;
}

export interface MeasuredRun extends Cost {
  /** Null if it was ended by a signal, as it is past a cap. */
  readonly exitCode: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

const SAMPLE_MS = 25;
const SAMPLES_PER_LISTING = 8;

/** Runs Node with `args`, and kills it once it passes `cap`. */
export async function measureNode(
  args: string[],
  cap?: Cost,
  node = process.execPath,
  input?: string,
): Promise<MeasuredRun> {
  if (process.platform !== 'linux') throw new Error('Memory can be measured only on Linux.');
  const startedAt = performance.now();
  const child = spawn(node, args);
  // It may stop reading before the end.
  child.stdin.on('error', () => undefined).end(input);
  const output = Promise.all([text(child.stdout), text(child.stderr)]);
  let tree: number[] = [];
  let samples = 0;
  let megabytes = 0;
  const sampler = setInterval(() => {
    if (samples++ % SAMPLES_PER_LISTING === 0) tree = listProcessTree(child.pid as number);
    const held = tree.reduce((sum, pid) => sum + residentMegabytes(pid), 0);
    megabytes = Math.max(megabytes, held);
    const elapsed = performance.now() - startedAt;
    if (cap && (held > cap.megabytes || elapsed > cap.milliseconds)) child.kill('SIGKILL');
  }, SAMPLE_MS);
  const [exitCode] = (await once(child, 'exit')) as [number | null];
  const milliseconds = performance.now() - startedAt;
  clearInterval(sampler);
  const [stdout, stderr] = await output;
  return { exitCode, stdout, stderr, milliseconds, megabytes };
}

/** Throws unless the program succeeds, since a failure's time means nothing. */
export async function costOfNode(args: string[], node?: string): Promise<MeasuredRun> {
  const run = await measureNode(args, undefined, node);
  if (run.exitCode === 0) return run;
  throw new Error(`${args.join(' ')} failed: ${run.stderr.slice(-2000)}${run.stdout.slice(-2000)}`);
}

/** The whole command as a user with Node 20 runs it, so the hand-over to Node 24 counts. */
export async function costOfDrydock(args: string[], root = PACKAGE_ROOT): Promise<MeasuredRun> {
  await builtModule('joined/cli');
  const name = `node-linux-${process.arch}`;
  const folder = await installPackages([`${name}@20.19.5`]);
  const node = path.join(folder, 'node_modules', name, 'bin', 'node');
  return costOfNode([path.join(root, 'bin', 'drydock.js'), ...args], node);
}
