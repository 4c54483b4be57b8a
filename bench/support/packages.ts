import path from 'node:path';
import { withLock } from '../../engine/support/file-lock.ts';
import { exists, writeAtomic } from '../../engine/support/files.ts';
import { hexOf, sha256 } from '../../engine/support/hash.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { runNpm } from '../../engine/support/npm.ts';

export const BENCH_CACHE = path.join(PACKAGE_ROOT, '.cache', 'bench');

export const BABEL = ['@babel/parser@7.28.5', '@babel/traverse@7.28.5', '@babel/generator@7.28.5'];

/**
 * Installs pinned packages that only a measurement needs, and returns the folder that holds
 * their `node_modules`. They are kept out of package.json, so that set-up stays small.
 */
export async function installPackages(specs: string[], { scripts = false } = {}): Promise<string> {
  const folder = path.join(BENCH_CACHE, 'packages', hexOf(sha256(specs.join())).slice(0, 12));
  const marker = path.join(folder, '.installed');
  await withLock(`${folder}.lock`, { timeoutMs: 600_000 }, async () => {
    if (await exists(marker)) return;
    await writeAtomic(path.join(folder, 'package.json'), '{ "private": true }\n');
    const flags = ['--legacy-peer-deps', `--ignore-scripts=${!scripts}`];
    await runNpm(['install', ...flags, ...specs], { cwd: folder });
    await writeAtomic(marker, specs.join('\n'));
  });
  return folder;
}
