import path from 'node:path';
import { exists, removeTree } from '../../engine/support/files.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { runNpm } from '../../engine/support/npm.ts';
import { runProgram } from '../../engine/support/processes.ts';
import { BENCH_CACHE } from './packages.ts';

const FIRST_RELEASE = '673aca9';

async function git(args: string[]): Promise<void> {
  const { exitCode, stderr } = await runProgram('git', args);
  if (exitCode !== 0) throw new Error(`git ${args.join(' ')} failed: ${stderr}`);
}

/** The folder of a built copy of the first release. `DRYDOCK_RELEASE` may name one. */
export async function firstRelease(): Promise<string> {
  const folder = process.env.DRYDOCK_RELEASE ?? path.join(BENCH_CACHE, FIRST_RELEASE);
  if (process.env.DRYDOCK_RELEASE || (await exists(path.join(folder, 'dist', 'sample'))))
    return folder;
  await removeTree(folder);
  await git(['clone', '--quiet', '--no-checkout', PACKAGE_ROOT, folder]);
  await git(['-C', folder, 'checkout', '--quiet', FIRST_RELEASE]);
  await runNpm(['run', 'setup'], { cwd: folder });
  return folder;
}
