import { isScriptFile } from '../../../code/parse.ts';
import type { Project } from './project.ts';

/** The names that a module exports. Undefined where they cannot all be known. */
export async function listExports(
  project: Project,
  file: string,
  seen = new Set<string>(),
): Promise<Set<string> | undefined> {
  if (seen.has(file)) return new Set();
  seen.add(file);
  const facts = isScriptFile(file) ? (await project.analyse(file)).facts : undefined;
  if (!facts || facts.mayBeCommonJs) return undefined;
  const names = new Set(facts.exports);
  for (const { specifier } of facts.imports.filter(({ kind }) => kind === 'export-all')) {
    const target = await project.resolve(file, specifier);
    const inner = target.kind === 'file' && (await listExports(project, target.file, seen));
    if (!inner) return undefined;
    for (const name of inner) if (name !== 'default') names.add(name);
  }
  return names;
}
