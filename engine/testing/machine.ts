import type { TestContext } from 'vitest';
import { runGit } from '../support/git.ts';

const hasGit = (await runGit('.', ['--version'])) !== undefined;

/** On a machine without git, ends the test here and reports it as skipped. */
export function needGit({ skip }: Pick<TestContext, 'skip'>) {
  skip(!hasGit, 'git is not installed');
}
