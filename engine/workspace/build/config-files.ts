import path from 'node:path';
import { spellingsOf } from '../../code/modules/specifiers.ts';
import { loadsOf } from '../../code/modules/syntax.ts';
import { DrydockError } from '../../support/errors.ts';
import { readIfExists } from '../../support/files.ts';
import { decodeText } from '../../support/text.ts';
import { isScriptFile, tryParse } from '../../code/parse.ts';
import { type Workspace, isStaged } from '../layout.ts';
import { listCandidateFiles } from '../tree.ts';

const LOADED_BY_VITE = /^(vite\.config\.[cm]?[jt]s|postcss\.config\.\w+|\.postcssrc(\.\w+)?)$/;

/** The files that a build runs in Node: Vite's and PostCSS's config, and all that they import. */
export async function listBuildConfig(
  workspace: Pick<Workspace, 'candidateRoot'>,
): Promise<string[]> {
  const files = await listCandidateFiles(workspace);
  const config = new Set(files.filter((file) => LOADED_BY_VITE.test(file)));
  for (const file of config) {
    for (const target of await relativeStrings(workspace.candidateRoot, file)) {
      // Every spelling, since Node and Vite do not try them in the same order.
      for (const other of spellingsOf(target))
        if (isScriptFile(other) && files.includes(other)) config.add(other);
    }
  }
  return [...config];
}

/** What the imports and `require` calls of a file name, as project-relative paths. */
async function relativeStrings(root: string, file: string): Promise<string[]> {
  const bytes = isScriptFile(file) ? await readIfExists(path.join(root, file)) : undefined;
  const outcome = bytes && tryParse(file, decodeText(bytes).text);
  if (!outcome?.ok) return [];
  return loadsOf(outcome.source)
    .filter(({ specifier }) => specifier.startsWith('.'))
    .map(({ specifier }) => path.posix.join(path.posix.dirname(file), specifier));
}

/** Build config in a staged candidate that is not the live one, which the operator already has. */
export async function listChangedBuildConfig(workspace: Workspace): Promise<string[]> {
  if (!isStaged(workspace)) return [];
  const changed: string[] = [];
  for (const file of await listBuildConfig(workspace)) {
    const staged = await readIfExists(path.join(workspace.candidateRoot, file));
    const live = await readIfExists(path.join(workspace.root, file));
    if (!staged || !live?.equals(staged)) changed.push(file);
  }
  // PostCSS also takes a list of plugins to load from package.json.
  const [staged, live] = await Promise.all(
    [workspace.candidateRoot, workspace.root].map(postcssField),
  );
  return staged === live ? changed : [...changed, 'package.json'];
}

async function postcssField(root: string): Promise<string | undefined> {
  const bytes = await readIfExists(path.join(root, 'package.json'));
  try {
    return JSON.stringify(
      (JSON.parse(decodeText(bytes ?? Buffer.from('{}')).text) as { postcss?: unknown }).postcss,
    );
  } catch {
    // Nothing can be loaded from a file that does not parse.
    return undefined;
  }
}

export async function requireApprovedConfig(
  workspace: Workspace,
  approved: readonly string[] = [],
): Promise<void> {
  const waiting = (await listChangedBuildConfig(workspace)).filter(
    (file) => !approved.includes(file),
  );
  if (waiting.length === 0) return;
  throw new DrydockError(
    'config-not-approved',
    `The change alters build config (${waiting.join(', ')}), which would run in Node. ` +
      'Read it, then approve it or leave it out.',
  );
}
