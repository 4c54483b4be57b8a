import path from 'node:path';
import { codeOf } from '../../support/errors.ts';
import { exists, listFiles } from '../../support/files.ts';
import { isScriptFile } from '../../code/parse.ts';
import { LAYOUT, type Workspace } from '../../workspace/layout.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { LAB_VERSION } from '../../workspace/schemas.ts';

export interface SourceFiles {
  /** The app's own scripts, which cleanup is about. */
  readonly own: readonly string[];
  readonly vendor: readonly string[];
}

export async function listSourceFiles(
  { candidateRoot }: Pick<Workspace, 'candidateRoot'>,
  exclude: readonly string[] = [],
): Promise<SourceFiles> {
  const excluded = new Set(
    ['src/donor', ...exclude].map((name) => path.posix.join(name, '.').replace(/\/$/, '')),
  );
  const found = await listFiles(path.join(candidateRoot, 'src'), {
    skip: (file, entry) => entry.name === 'node_modules' || excluded.has(`src/${file}`),
  });
  const scripts = found.filter(isScriptFile).map((file) => `src/${file}`);
  const isVendor = (file: string): boolean => file.startsWith('src/vendor/');
  return { own: scripts.filter((file) => !isVendor(file)), vendor: scripts.filter(isVendor) };
}

/** Names can be counted and briefs cut in any project with a `src/` folder, workspace or not. */
export async function openProject(folder: string): Promise<Workspace> {
  try {
    return await openWorkspace(folder);
  } catch (error) {
    const root = path.resolve(folder);
    if (codeOf(error) !== 'not-a-workspace' || !(await exists(path.join(root, 'src')))) throw error;
    return { root, candidateRoot: root, lab: { schemaVersion: LAB_VERSION } };
  }
}

export function isWorkspaceFolder({ root }: Workspace): Promise<boolean> {
  return exists(path.join(root, LAYOUT.lab));
}
