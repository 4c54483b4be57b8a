import { loadOf } from '../../../code/modules/syntax.ts';
import type { Project } from '../../codemod/project/load.ts';

/** Some files of module tables, with those that the build joins to them. */
export function withJoined(
  { files, packings = {}, resolver }: Project,
  starts: readonly string[],
): Set<string> {
  const joined = new Set(starts);
  for (const file of joined) {
    for (const load of files.get(file)?.source.program.body.map(loadOf) ?? []) {
      const target = load && resolver?.file(file, load.specifier);
      if (target && (!packings[target] || packings[target].partOf)) joined.add(target);
    }
  }
  return joined;
}

/** The files whose code the loader runs as a function. An entry beside the loader is not one. */
export function filesInFactories(project: Project): Set<string> {
  const listed = Object.entries(project.packings ?? {});
  const starts = listed.filter(([, { id, parameters }]) => id !== undefined || parameters?.length);
  return withJoined(
    project,
    starts.map(([file]) => file),
  );
}
