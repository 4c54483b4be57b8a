import path from 'node:path';
import { applyEdits, modify } from 'jsonc-parser';
import semver from 'semver';
import { z } from 'zod';
import { readIfExists } from '../support/files.ts';
import { formatJson, parseJson, readJsonIfValid } from '../support/json.ts';
import { decodeText } from '../support/text.ts';
import type { Workspace } from '../workspace/layout.ts';

const manifestSchema = z.looseObject({ dependencies: z.record(z.string(), z.string()).optional() });

export async function readDependencies(workspace: Workspace): Promise<Record<string, string>> {
  const file = path.join(workspace.candidateRoot, 'package.json');
  return (await readJsonIfValid(file, manifestSchema))?.dependencies ?? {};
}

export async function pinnedVersion(
  workspace: Workspace,
  name: string,
): Promise<string | undefined> {
  return semver.valid((await readDependencies(workspace))[name]) ?? undefined;
}

/** The candidate's package.json with one exact version added. The rest keeps its layout. */
export async function pinnedManifest(
  workspace: Workspace,
  name: string,
  version: string,
): Promise<string> {
  const file = path.join(workspace.candidateRoot, 'package.json');
  const bytes = await readIfExists(file);
  const text = bytes ? decodeText(bytes).text : formatJson({ private: true, type: 'module' });
  parseJson(text, manifestSchema, file);
  const formattingOptions = { insertSpaces: true, tabSize: 2 };
  return applyEdits(text, modify(text, ['dependencies', name], version, { formattingOptions }));
}
