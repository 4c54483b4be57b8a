// Runs the unit tests, then the cockpit's. Arguments narrow the unit tests and leave the rest out.
// With --quick, runs only the unit tests that need no browser.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { hasDisplay } from '../engine/hosts/cockpit/open.ts';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { listQuickTests } from './quick-tests.ts';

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
if (filters[0] === '--quick') {
  filters.splice(0, 1, ...(await listQuickTests(PACKAGE_ROOT)));
  // No browser has this name, so a test that starts one after all fails and says why.
  process.env.DRYDOCK_BROWSER = '(none: quick tests may not start a browser)';
}
if (spawnSync('git', ['--version']).error)
  console.error('git is not installed, so the tests that need it are skipped.');
run([...tool('vitest', 'vitest.mjs'), 'run', ...filters]);
if (filters.length === 0) {
  const needsXvfb = !hasDisplay() && !spawnSync('xvfb-run', ['--help']).error;
  run([
    ...(needsXvfb ? ['xvfb-run', '--auto-servernum'] : []),
    ...tool('@playwright', 'test', 'cli.js'),
    'test',
  ]);
}
