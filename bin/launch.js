// Plain JavaScript, because it starts under whichever Node the user has.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import nodeModule from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { NO_ENGINE_NODE, findEngineNode } from './engine-node.js';
import { fetchMissingParts } from './native-parts.js';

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

/** Compiling the engine and Vite anew is a quarter of a short command. Children share the cache. */
function keepCompiledCode() {
  const cache = process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache');
  process.env.NODE_COMPILE_CACHE ??= path.join(cache, 'drydock', 'compiled');
  nodeModule.enableCompileCache?.();
}

/** @param {string} program The installed name that was typed. */
export async function launch(program) {
  const entry = new URL('../dist/engine/joined/cli.js', import.meta.url);
  // The build saves the list of commands, which saves loading every command's definition.
  const help = new URL('help.txt', entry);
  if (program === 'drydock' && process.argv.slice(2).join() === '--help' && existsSync(help)) {
    return console.log(readFileSync(help, 'utf8').trimEnd());
  }
  const node = findEngineNode();
  if (!existsSync(entry)) return fail('Drydock is not built. Run `npm run setup` in its folder.');
  if (!node) return fail(NO_ENGINE_NODE);
  try {
    fetchMissingParts(fileURLToPath(new URL('..', import.meta.url)), node);
  } catch (error) {
    return fail(error.message);
  }
  process.env.DRYDOCK_PROGRAM = program;
  keepCompiledCode();
  if (node === process.execPath) await import(entry.href);
  else handOver(node, [...process.execArgv, fileURLToPath(entry), ...process.argv.slice(2)]);
}
