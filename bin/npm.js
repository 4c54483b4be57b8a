import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { withNodeFirst } from './engine-node.js';

const INSTALL_FLAGS = [
  '--no-save',
  '--no-audit',
  '--no-fund',
  '--loglevel=error',
  '--include=optional',
  // No dependency needs its script, and our own `prepare` would start the set-up again.
  '--ignore-scripts',
  // The first install runs under the user's Node, which the engine will not use.
  '--engine-strict=false',
  // These are inherited from an `npm install --global` or `npm pack --dry-run` that runs `prepare`.
  '--global=false',
  '--dry-run=false',
];

/** npm's own script. On Windows `npm` is the batch file npm.cmd, which would need a shell. */
function findNpmScript() {
  const { npm_execpath: running = '', PATH = '' } = process.env;
  if (path.basename(running) === 'npm-cli.js') return running;
  if (process.platform !== 'win32') return undefined;
  return PATH.split(path.win32.delimiter)
    .filter(Boolean)
    .map((folder) => path.join(folder.replaceAll('"', ''), 'node_modules/npm/bin/npm-cli.js'))
    .find(existsSync);
}

/**
 * Runs the user's npm under `node`. npm silently leaves out an optional package whose `engines`
 * the running Node does not meet. Output goes to stderr, which keeps `--json` results clean.
 * @param {string} node @param {string} cwd @param {string[]} args
 */
export function npmInstall(node, cwd, args) {
  const script = findNpmScript();
  const [program, ...prefix] = script ? [node, script] : ['npm'];
  const { status, error } = spawnSync(program, [...prefix, 'install', ...INSTALL_FLAGS, ...args], {
    cwd,
    env: withNodeFirst(node),
    stdio: ['ignore', 2, 2],
  });
  if (error) throw new Error(`npm could not start (${error.message}). Put it on the PATH.`);
  if (status !== 0) throw new Error('npm could not install the packages. Its reason is above.');
}
