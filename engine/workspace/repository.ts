import path from 'node:path';
import { exists, writeAtomic } from '../support/files.ts';
import { GIT_AS_DRYDOCK, runGit } from '../support/git.ts';

/** What can be made again, or belongs to one process. */
const IGNORED = [
  '/node_modules/',
  '/dist/',
  '/packs/',
  '/returns/',
  '/.lab/merge/plans/',
  '/.lab/cache/',
  '/.lab/tmp/',
  '/.lab/**/.lock',
  '*.drydock-tmp',
];

/** Scenarios, pictures, fixtures and the ledger all quote what the app showed. */
export const IGNORED_WITH_DATA = [
  "# These quote the back end's recorded answers, which are someone's data.",
  '/.lab/*',
  '!/.lab/lab.json',
  '!/.lab/capture/',
  '/.lab/capture/*',
  '!/.lab/capture/donor-classification.json',
];

/** What `createRepository` puts at the root. */
export const REPOSITORY_ENTRIES = ['.git', '.gitignore', '.gitattributes'];

/** Makes `root` a git repository with no commit. Returns what went wrong, if anything did. */
export async function createRepository(
  root: string,
  holdsData = false,
): Promise<string | undefined> {
  const ignored = holdsData ? [...IGNORED, ...IGNORED_WITH_DATA] : IGNORED;
  await writeAtomic(path.join(root, '.gitignore'), `${ignored.join('\n')}\n`);
  // Hashes cover line endings, so git must not convert them.
  await writeAtomic(path.join(root, '.gitattributes'), '* -text\n');
  const result = await runGit(root, ['-c', 'init.defaultBranch=main', 'init', '--quiet']);
  if (!result) return 'git is not installed, so the workspace is not a repository.';
  return result.exitCode === 0 ? undefined : result.stderr.trim();
}

/** Commits the whole workspace, where it is a repository. Returns what went wrong, if anything did. */
export async function commitAll(root: string, message: string): Promise<string | undefined> {
  if (!(await exists(path.join(root, '.git')))) return undefined;
  const commands = [
    ['add', '--all'],
    // A donor may hold a .gitignore of its own.
    ['add', '--force', '--', 'asl'],
    [...GIT_AS_DRYDOCK, 'commit', '--quiet', '--allow-empty', '--message', message],
  ];
  for (const command of commands) {
    const result = await runGit(root, command);
    if (result && result.exitCode !== 0) return `git could not commit: ${result.stderr.trim()}`;
  }
  return undefined;
}

/** Takes the files in `folder` that are ignored now off git's index. They stay on the disk. */
export async function untrackIgnored(root: string, folder: string): Promise<string | undefined> {
  if (!(await exists(path.join(root, '.git')))) return undefined;
  for (const command of [
    ['rm', '-r', '--cached', '--force', '--quiet', '--ignore-unmatch', '--', folder],
    ['add', '--', folder],
  ]) {
    const result = await runGit(root, command);
    if (result?.exitCode !== 0)
      return `git still tracks ${folder}/. Run \`git rm -r --cached ${folder}\`.`;
  }
  return undefined;
}
