// A build joins files in one scope, and renames one of two things that have the same name there.
// That would change the `name` of a function or class, which an app can read.
import { type Binding, bindingsOf } from '../../code/bindings.ts';
import { namesFunction } from '../../code/hazards.ts';
import type { Allowlist } from '../../inspect/progress/allowlist.ts';
import { isMangledName } from '../../inspect/progress/classify.ts';
import type { Project } from '../codemod/project/load.ts';
import type { ProjectRenameRequest } from '../codemod/project/rename.ts';

function isJoined({ scope, kind }: Binding): boolean {
  return scope.type === 'module' && kind !== 'import';
}

/** The same requests, less each top-level name that a function or class of the project really has. */
export function withoutClashes(
  { files }: Project,
  allowlist: Allowlist,
  requests: readonly ProjectRenameRequest[],
): ProjectRenameRequest[] {
  const taken = new Set(
    [...files.values()]
      .flatMap(({ source }) => bindingsOf(source).all.filter(isJoined))
      .filter((binding) => !isMangledName(binding.name, allowlist) && namesFunction(binding))
      .map(({ name }) => name),
  );
  return requests.flatMap((request) => {
    const source = files.get(request.file)?.source;
    const binding = source && bindingsOf(source).at(request.offset);
    if (!binding || !isJoined(binding)) return request;
    const wanted = [request.to, ...(request.fallbacks ?? [])];
    const [to, ...fallbacks] = wanted.filter((name) => !taken.has(name));
    return to === undefined ? [] : { ...request, to, fallbacks };
  });
}
