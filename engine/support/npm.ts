import path from 'node:path';
import { DrydockError, codeOf } from './errors.ts';
import { exists } from './files.ts';
import { type RunOptions, runProgram } from './processes.ts';

/** Runs the user's npm, with their registry and settings, and returns what it printed. */
export async function runNpm(args: readonly string[], options: RunOptions = {}): Promise<string> {
  const [program, ...prefix] = await npmCommand();
  const result = await runProgram(program, [...prefix, ...args], options).catch(
    (error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      throw new DrydockError(
        'no-npm',
        'npm is not on the PATH. Install Node.js, which includes it.',
      );
    },
  );
  if (result.exitCode === 0) return result.stdout;
  const cause = result.timedOut ? 'it took too long' : result.stderr.trim().slice(0, 1000);
  throw new DrydockError('npm-failed', `\`npm ${args.join(' ')}\` failed: ${cause}`);
}

/** On Windows `npm` is the batch file npm.cmd, which would need a shell, so its script is run directly. */
async function npmCommand(): Promise<[string, ...string[]]> {
  if (process.platform !== 'win32') return ['npm'];
  for (const entry of (process.env.PATH ?? '').split(path.win32.delimiter).filter(Boolean)) {
    const folder = entry.replaceAll('"', '');
    const script = path.join(folder, 'node_modules', 'npm', 'bin', 'npm-cli.js');
    if (await exists(script)) return [process.execPath, script];
  }
  return ['npm'];
}
