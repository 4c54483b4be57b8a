import path from 'node:path';
import { countOf } from '../../support/text.ts';
import { planFileRenames } from '../../transform/codemod/move/files.ts';
import { checkNewPath } from '../../transform/codemod/move/paths.ts';
import { loadProject } from '../../transform/codemod/project/load.ts';
import { DrydockError } from '../../support/errors.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import { type StepResult, type TransformInput, skipped } from '../restore/step.ts';
import type { Asker } from './asker.ts';
import { questionOnFile } from './questions.ts';

/** What bundlers call a file: a number, a letter or two, or a word and a hash. */
const GENERATED_STEM = /^(\d+|[a-z]{1,2}|(chunk|module|part)[-_.]?[a-z]?\d+)$/;
const HASH_SUFFIX = /[-_.](?=(?:[a-z]*[A-Z\d]){2})(?![a-z]+\d+$)\w{6,}$/;
const WORDS_OF_TWO = new Set(['db', 'fs', 'gl', 'id', 'io', 'ui']);
const KEBAB_CASE = /^(?=.{3,40}$)[a-z][a-z\d]*(-[a-z\d]+)*$/;

export function wantsFileName(file: string): boolean {
  const { name } = path.posix.parse(file);
  return HASH_SUFFIX.test(name) || (GENERATED_STEM.test(name) && !WORDS_OF_TWO.has(name));
}

/** Asks for a name for each of `files`, and renames them as one change. */
export async function nameFiles(
  { workspace, options, keep }: TransformInput,
  files: readonly string[],
  asker: Asker,
): Promise<StepResult> {
  if (files.length === 0) return skipped('No file wants a name.');
  const project = await loadProject(workspace, options);
  const existing = await listCandidateFiles(workspace);
  const paths = new Map<string, string>();
  const leftOut: { name: string; reason: string }[] = [];
  for (const [done, file] of files.entries()) {
    const message = 'Asking for file names';
    options.onProgress?.({ step: 'ask', message, done, total: files.length });
    const source = project.files.get(file)?.source;
    const name = (source && (await asker.ask(questionOnFile(source)))?.names.file) ?? '';
    if (!KEBAB_CASE.test(name) || wantsFileName(name)) continue;
    const { dir, ext } = path.posix.parse(file);
    const to = `${dir}/${name}${ext}`;
    try {
      checkNewPath(to, [...existing, ...paths.values()]);
      paths.set(file, to);
    } catch (error) {
      if (!(error instanceof DrydockError)) throw error;
      leftOut.push({ name: file, reason: error.message });
    }
  }
  if (paths.size === 0) return { ...skipped('No file name was proposed.'), leftOut };
  const part = { name: 'the file names', ...(await planFileRenames(workspace, project, paths)) };
  const result = await keep([part], { summarise: () => `Named ${countOf(paths.size, 'file')}` });
  return { ...result, leftOut: [...leftOut, ...(result.leftOut ?? [])] };
}
