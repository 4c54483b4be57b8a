// Plain JavaScript, because it starts under whichever Node the user has.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const ENGINE_NODE_MAJOR = 24;
const PLATFORM = `${process.platform === 'win32' ? 'win' : process.platform}-${process.arch}`;

/** The optional dependency that holds this platform's Node. It needs no install script. */
const NODE_PACKAGE = PLATFORM === 'darwin-arm64' ? `node-bin-${PLATFORM}` : `node-${PLATFORM}`;

/** @returns {string | undefined} A Node that can run the engine: this one, or the package's own. */
export function findEngineNode() {
  if (Number.parseInt(process.versions.node, 10) >= ENGINE_NODE_MAJOR) return process.execPath;
  const folders = createRequire(import.meta.url).resolve.paths(NODE_PACKAGE) ?? [];
  const binary = process.platform === 'win32' ? 'node.exe' : 'node';
  return folders.map((folder) => path.join(folder, NODE_PACKAGE, 'bin', binary)).find(existsSync);
}

/**
 * Runs a program in the foreground, and takes its exit code as this process's own.
 * @param {string} program
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 */
export function handOver(program, args, env) {
  const child = spawn(program, args, { stdio: 'inherit', env });
  // A terminal sends its interrupt to the child too, and a second one would mean "stop at once".
  process.on('SIGINT', () => process.stdin.isTTY || child.kill('SIGINT'));
  process.on('SIGTERM', () => child.kill('SIGTERM'));
  child.on('error', (error) => fail(`${program} could not start: ${error.message}`));
  child.on('exit', (code) => process.exit(code ?? 2));
}

/** @param {string} message */
function fail(message) {
  console.error(message);
  process.exit(2);
}

/** @param {string} program The installed name that was typed. */
export async function launch(program) {
  const entry = new URL('../dist/engine/hosts/cli/main.js', import.meta.url);
  // The build saves the list of commands, which saves loading every command's definition.
  const help = new URL('help.txt', entry);
  if (program === 'drydock' && process.argv.slice(2).join() === '--help' && existsSync(help)) {
    return console.log(readFileSync(help, 'utf8').trimEnd());
  }
  const node = findEngineNode();
  if (!existsSync(entry)) return fail('Drydock is not built. Run `npm run setup` in its folder.');
  if (!node) {
    return fail(
      `Drydock needs Node ${ENGINE_NODE_MAJOR}, and its own copy (${NODE_PACKAGE}) is not installed. ` +
        `Install Drydock with its optional dependencies, or use Node ${ENGINE_NODE_MAJOR}.`,
    );
  }
  process.env.DRYDOCK_PROGRAM = program;
  if (node === process.execPath) await import(entry.href);
  else handOver(node, [...process.execArgv, fileURLToPath(entry), ...process.argv.slice(2)]);
}
