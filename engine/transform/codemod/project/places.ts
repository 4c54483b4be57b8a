import path from 'node:path';
import type { BindingPlace } from '../../../protocol/operations/codemod.ts';
import { DrydockError } from '../../../support/errors.ts';
import { memoize } from '../../../support/memo.ts';
import { relativePosix, toPosix } from '../../../support/paths.ts';
import { type ParsedSource, parse } from '../../../code/parse.ts';
import { lineIndexOf } from '../../../code/positions.ts';
import type { Binding } from '../../../code/bindings.ts';
import type { Project } from './load.ts';

const linesOf = memoize(({ text }: ParsedSource) => lineIndexOf(text));

export function placeOf(source: ParsedSource, { name, kind, offset }: Binding): BindingPlace {
  return { file: source.file, name, kind, offset, ...linesOf(source).positionAt(offset) };
}

/** The project's name for a script that a user gave by any path. Throws where there is none. */
export function findScript(project: Project, root: string, given: string): string {
  const spellings = [toPosix(given), `src/${toPosix(given)}`, path.resolve(given)].map((file) =>
    relativePosix(root, path.resolve(root, file)),
  );
  const file = spellings.find((spelling) => project.files.has(spelling));
  if (file) return file;
  // A script that was left out for a syntax error says so here, with its place.
  for (const spelling of spellings.filter((one) => one.startsWith('src/'))) {
    const text = project.outsiders.get(spelling);
    if (text !== undefined) parse(spelling, text);
  }
  throw new DrydockError(
    'missing-file',
    `${given} is not a script under src/ in ${root}. Give its path from the workspace's root.`,
  );
}
