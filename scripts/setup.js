// Installs and builds whatever is missing or out of date, then runs the named task.
// Plain JavaScript with no imports from packages, because it is the first thing to run.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { findEngineNode, handOver } from '../bin/launch.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const BUILD_INPUTS = ['engine', 'electron', 'renderer', 'resources/sample', 'scripts'];

const INSTALL_FLAGS = [
  '--no-save',
  '--loglevel=error',
  '--include=dev',
  '--include=optional',
  // No dependency needs its script, and our own `prepare` would start this file again.
  '--ignore-scripts',
  // These are inherited from an `npm install --global` or `npm pack --dry-run` that runs `prepare`.
  '--global=false',
  '--dry-run=false',
];

/** @param {string} file */
function at(file) {
  return path.join(root, file);
}

/**
 * Output goes to stderr, so that `npm start -- … --json` prints nothing but its result.
 * @param {string} what @param {string} program @param {string[]} args
 */
function run(what, program, args) {
  console.error(`Drydock: ${what}`);
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`Drydock: ${what} failed${error ? ` (${error.message})` : ''}. See above.`);
  process.exit(2);
}

/** @param {string} stampFile @param {string} state @param {() => void} work */
function unlessDone(stampFile, state, work) {
  const stamp = createHash('sha256').update(state).digest('hex');
  if (fs.existsSync(at(stampFile)) && fs.readFileSync(at(stampFile), 'utf8') === stamp) return;
  work();
  fs.writeFileSync(at(stampFile), stamp);
}

/** @param {string[]} args */
function npm(args) {
  const script = process.env.npm_execpath;
  if (script?.includes('npm')) run('installing packages', process.execPath, [script, ...args]);
  else run('installing packages', 'npm', args);
}

function install() {
  const lockfile = fs.readFileSync(at('package-lock.json'), 'utf8');
  unlessDone('node_modules/.drydock-installed', lockfile + process.platform + process.arch, () =>
    npm(['install', ...INSTALL_FLAGS]),
  );
}

/** @param {string} node */
function build(node) {
  const files = BUILD_INPUTS.flatMap((folder) =>
    fs.readdirSync(at(folder), { recursive: true }).map((name) => path.join(folder, String(name))),
  );
  const state = ['package-lock.json', ...files.sort()].map((file) => {
    const stats = fs.statSync(at(file));
    return stats.isFile() ? `${file} ${stats.size} ${stats.mtimeMs}` : '';
  });
  unlessDone('dist/.built', state.join('\n'), () =>
    run('building', node, [at('scripts/build.ts')]),
  );
}

const [task, ...args] = process.argv.slice(2);
// npm runs `prepare` after its own install, and before it packs a checkout or a git clone.
if (task !== 'prepare' || !fs.existsSync(at('node_modules/typescript'))) install();
const node = findEngineNode();
if (!node) {
  console.error('Drydock: Node 24 could not be installed here. Install it, and run this again.');
  process.exit(2);
}
build(node);

const env = { ...process.env, PATH: `${path.dirname(node)}${path.delimiter}${process.env.PATH}` };
if (task === 'start') {
  // npm moves to the package's folder, but the user's paths are relative to where they are.
  process.chdir(process.env.INIT_CWD ?? '.');
  handOver(node, [at('bin/drydock.js'), ...(args.length > 0 ? args : ['open'])], env);
} else if (task === 'test') {
  handOver(node, [at('scripts/test.ts'), ...args], env);
} else if (task === 'bench') {
  handOver(node, [at('bench/main.ts'), ...args], env);
} else if (task === 'package') {
  handOver(node, [at('scripts/package.ts'), ...args], env);
} else if (task === 'docs') {
  handOver(node, [at('scripts/cli-reference.ts')], env);
}
