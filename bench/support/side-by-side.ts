import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { exists, removeTree } from '../../engine/support/files.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { type RunResult, runProgram } from '../../engine/support/processes.ts';

/** A module of the built engine. From source, each process would first spend time on types. */
export async function builtModule(name: string): Promise<string> {
  const file = path.join(PACKAGE_ROOT, 'dist', 'engine', `${name}.js`);
  if (await exists(file)) return file;
  throw new Error('This suite times the built engine. Run `npm run build` first.');
}

export interface TimedRun extends RunResult {
  readonly milliseconds: number;
}

/** Runs Node with `args`, and throws unless it succeeds. */
export async function timeNode(args: string[], env: NodeJS.ProcessEnv = {}): Promise<TimedRun> {
  const started = performance.now();
  const result = await runProgram(process.execPath, args, { env: { ...process.env, ...env } });
  if (result.exitCode !== 0) throw new Error(`${args.join(' ')}: ${result.stderr}${result.stdout}`);
  return { ...result, milliseconds: performance.now() - started };
}

export async function timeDrydock(args: string[], env?: NodeJS.ProcessEnv): Promise<TimedRun> {
  return timeNode([await builtModule('hosts/cli/main'), ...args], env);
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** Runs the sides in turn, so that a busy spell of the machine falls on all of them. */
export async function alternate<Side extends string, Sample>(
  rounds: number,
  sides: Record<Side, () => Promise<Sample>>,
): Promise<Record<Side, Sample[]>> {
  const samples = {} as Record<Side, Sample[]>;
  for (let round = 0; round < rounds; round++) {
    for (const side of Object.keys(sides) as Side[])
      (samples[side] ??= []).push(await sides[side]());
  }
  return samples;
}

export async function withTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'drydock-bench-'));
  try {
    return await work(folder);
  } finally {
    await removeTree(folder);
  }
}
