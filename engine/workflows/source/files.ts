import { readOrigins } from '../../transform/rebuild/authored.ts';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { SourceText, SourceTree } from '../../protocol/source.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { DrydockError } from '../../support/errors.ts';
import { statIfExists } from '../../support/files.ts';
import { sha256 } from '../../support/hash.ts';
import { relativePosix, resolveInside, toPosix } from '../../support/paths.ts';
import { type DecodedText, countOf, decodeText } from '../../support/text.ts';
import { LAYOUT, type Workspace, workspacePath } from '../../workspace/layout.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
import { CANDIDATE_FOLDERS, listCandidateFiles } from '../../workspace/tree.ts';
import { withUnixLineEnds } from './line-ends.ts';

export const MAX_TEXT_BYTES = 100_000_000;
const SNIFFED_CHARACTERS = 8000;

export interface TextFile extends DecodedText {
  readonly hash: string;
}

export function isBinary(text: string): boolean {
  return text.slice(0, SNIFFED_CHARACTERS).includes('\0');
}

export function isInProject(file: string): boolean {
  const [top = '', below] = file.split('/');
  return below === undefined ? top !== '.git' : CANDIDATE_FOLDERS.has(top);
}

export async function cleanPathOf({ root }: Workspace, file: string): Promise<string> {
  return relativePosix(root, await resolveInside(root, toPosix(file)));
}

/** Undefined where there is no such file. */
export async function readTextFile(
  workspace: Workspace,
  file: string,
): Promise<TextFile | undefined> {
  const stats = await statIfExists(workspacePath(workspace, file));
  if (!stats) return undefined;
  if (!stats.isFile())
    throw new DrydockError('not-text', `${file} is a folder. Name a file in it.`);
  if (stats.size > MAX_TEXT_BYTES) {
    throw new DrydockError('too-large', `${file} is over 100 MB. Open it in an editor instead.`);
  }
  const bytes = await fs.readFile(workspacePath(workspace, file));
  const decoded = decodeText(bytes);
  if (!isBinary(decoded.text)) return { ...decoded, hash: sha256(bytes) };
  throw new DrydockError('not-text', `${file} is not text. Open it in a program for its kind.`);
}

export async function listFilesUnder(workspace: Workspace, under = '.'): Promise<string[]> {
  const files = await listCandidateFiles(workspace);
  const folder = await cleanPathOf(workspace, under);
  return files.filter((file) => folder === '' || `${file}/`.startsWith(`${folder}/`));
}

export async function listSource(options: {
  readonly workspaceRoot: string;
  readonly under?: string;
}): Promise<SourceTree> {
  const workspace = await inspectWorkspace(options.workspaceRoot);
  const paths = await listFilesUnder(workspace, options.under);
  const origins = await readOrigins(workspace);
  const files = await mapLimit(paths, FILE_CONCURRENCY, async (file) => {
    const stats = await statIfExists(workspacePath(workspace, file));
    return stats ? [{ path: file, size: stats.size, origin: origins.get(file) }] : [];
  });
  return { files: files.flat() };
}

export async function readSource(options: {
  readonly workspaceRoot: string;
  readonly file: string;
  readonly line?: number;
  readonly lines?: number;
}): Promise<SourceText> {
  const { line: firstLine = 1, lines: most = Infinity } = options;
  const workspace = await inspectWorkspace(options.workspaceRoot);
  const file = await cleanPathOf(workspace, options.file);
  // What a back end answered may be private, and is not code.
  const isAnswer = file.toLowerCase().startsWith(`${path.posix.dirname(LAYOUT.responses)}/`);
  if (!isInProject(file) && (!file.startsWith(`${LAYOUT.donor}/`) || isAnswer)) {
    throw new DrydockError(
      'protected-path',
      `${file} is not source. Read files under src/, public/ or ${LAYOUT.donor}/, or at the root.`,
    );
  }
  const found = await readTextFile(workspace, file);
  if (!found)
    throw new DrydockError('missing-file', `There is no ${file}. It may have been moved.`);
  const lines = withUnixLineEnds(found.text).split(/(?<=\n)/);
  if (firstLine > lines.length) {
    const has = countOf(lines.length, 'line');
    throw new DrydockError('bad-input', `${file} has ${has}. Start at an earlier one.`);
  }
  const text = lines.slice(firstLine - 1, firstLine - 1 + most).join('');
  return { file, hash: found.hash, text, firstLine, lineCount: lines.length };
}
