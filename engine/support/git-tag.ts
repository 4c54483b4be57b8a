import path from 'node:path';
import { exists, removeTree } from './files.ts';
import { GIT_AS_DRYDOCK, runGit } from './git.ts';
import { makeTemporaryFolder } from './owned-folders.ts';

/**
 * Tags `files` as they are now: HEAD where that is what they are, else a commit of their own.
 * The user's branch and index stay untouched. Returns why there is no tag, if there is none.
 */
export async function tagFiles(
  root: string,
  files: readonly string[],
  tag: string,
): Promise<string | undefined> {
  if (!(await exists(path.join(root, '.git')))) return `${root} is not a git repository`;
  const paths = [...new Set(files.map((file) => file.split('/')[0] ?? file))];
  const git = (...args: string[]) =>
    runGit(root, [...GIT_AS_DRYDOCK, '--literal-pathspecs', ...args]);
  const status = await git('status', '--porcelain', '--untracked-files=all', '--', ...paths);
  if (!status) return 'git is not installed';
  if (status.stdout === '' && (await git('tag', '--', tag))?.exitCode === 0) return undefined;

  const scratch = await makeTemporaryFolder();
  const aside = [`--git-dir=${scratch}`, `--work-tree=${root}`];
  try {
    for (const command of [
      ['init', '--quiet', '--bare', '--template=', scratch],
      [...aside, 'add', '--force', '--', ...paths],
      [...aside, 'commit', '--quiet', '--no-verify', '--allow-empty', '--message', tag],
      ['fetch', '--quiet', '--no-tags', scratch, `HEAD:refs/tags/${tag}`],
    ]) {
      const result = await git(...command);
      if (result?.exitCode !== 0) return `git failed: ${result?.stderr.trim()}`;
    }
    return undefined;
  } finally {
    await removeTree(scratch);
  }
}
