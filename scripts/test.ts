// Runs the unit tests, then the cockpit's. Arguments narrow the unit tests and leave the rest out.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { hasDisplay } from '../engine/hosts/cockpit/open.ts';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';

function run([program = '', ...args]: string[]): void {
  const { status } = spawnSync(program, args, { cwd: PACKAGE_ROOT, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

function tool(...file: string[]): string[] {
  return [process.execPath, path.join(PACKAGE_ROOT, 'node_modules', ...file)];
}

// The tests start hundreds of short Node processes, which then share their compiled code.
process.env.NODE_COMPILE_CACHE ??= path.join(PACKAGE_ROOT, '.cache', 'compiled');

const filters = process.argv.slice(2);
run([...tool('vitest', 'vitest.mjs'), 'run', ...filters]);
if (filters.length === 0) {
  const needsXvfb = !hasDisplay() && !spawnSync('xvfb-run', ['--help']).error;
  run([
    ...(needsXvfb ? ['xvfb-run', '--auto-servernum'] : []),
    ...tool('@playwright', 'test', 'cli.js'),
    'test',
  ]);
}
