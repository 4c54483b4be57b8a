// Installs and builds whatever is missing or out of date, then runs the named task.
// Plain JavaScript with no imports from packages, because it is the first thing to run.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { withNodeFirst } from '../bin/engine-node.js';
import { handOver } from '../bin/launch.js';
import { build } from './setup/build.js';
import { install } from './setup/install.js';

const TASKS = {
  start: 'bin/drydock.js',
  test: 'scripts/test.ts',
  bench: 'bench/main.ts',
  package: 'scripts/package.ts',
  docs: 'scripts/reference/pages.ts',
};

const root = fileURLToPath(new URL('..', import.meta.url));
const [task, ...args] = process.argv.slice(2);

try {
  // npm runs `prepare` after its own install, and before it packs a checkout or a git clone.
  const node = install(root, { npmHasInstalled: task === 'prepare' });
  build(root, node);
  if (task === 'start') {
    // npm moves to the package's folder, but the user's paths are relative to where they are.
    process.chdir(process.env.INIT_CWD ?? '.');
    if (args.length === 0) args.push('open');
  }
  if (task in TASKS) handOver(node, [path.join(root, TASKS[task]), ...args], withNodeFirst(node));
} catch (error) {
  console.error(`Drydock: ${error.message}`);
  process.exitCode = 2;
}
