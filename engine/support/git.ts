import { codeOf } from './errors.ts';
import { type RunResult, runProgram } from './processes.ts';

/** Runs git in `folder`. Undefined when git is not installed. */
export async function runGit(folder: string, args: string[]): Promise<RunResult | undefined> {
  // Inside a hook or another repository these would point git away from `folder`.
  const { GIT_DIR: _dir, GIT_WORK_TREE: _tree, GIT_INDEX_FILE: _index, ...env } = process.env;
  // Without this, git on Windows refuses a path of more than 260 characters.
  const longPaths = process.platform === 'win32' ? ['-c', 'core.longpaths=true'] : [];
  try {
    return await runProgram('git', [...longPaths, ...args], { cwd: folder, env });
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Options that let git commit or tag as Drydock, whatever the user's set-up. */
export const GIT_AS_DRYDOCK = [
  'user.name=Drydock',
  'user.email=drydock@localhost',
  'commit.gpgsign=false',
  'tag.gpgsign=false',
].flatMap((setting) => ['-c', setting]);
