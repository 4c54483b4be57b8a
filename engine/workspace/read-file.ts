import fs from 'node:fs/promises';
import type { WorkspaceFile } from '../protocol/operations/workspace.ts';
import { DrydockError } from '../support/errors.ts';
import { statIfExists } from '../support/files.ts';
import { resolveInside } from '../support/paths.ts';
import { decodeText } from '../support/text.ts';
import { inspectWorkspace } from './open.ts';

const MAX_VIEWED_BYTES = 100_000_000;

export async function readWorkspaceFile(
  workspaceRoot: string,
  path: string,
  encoding: 'text' | 'base64',
): Promise<WorkspaceFile> {
  const file = await resolveInside((await inspectWorkspace(workspaceRoot)).root, path);
  const stats = await statIfExists(file);
  if (!stats?.isFile()) {
    throw new DrydockError('missing-file', `${path} is not a file. It may have been moved.`);
  }
  if (stats.size > MAX_VIEWED_BYTES) {
    throw new DrydockError('too-large', `${path} is over 100 MB. Open it in an editor instead.`);
  }
  const bytes = await fs.readFile(file);
  const content = encoding === 'text' ? decodeText(bytes).text : bytes.toString('base64');
  return { path, size: stats.size, content };
}
