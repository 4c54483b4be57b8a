import fs from 'node:fs/promises';
import path from 'node:path';
import type { Job } from '../../protocol/operation.ts';
import type { ScanResult } from '../../protocol/operations/cockpit.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists, statIfExists } from '../../support/files.ts';
import { LAYOUT } from '../../workspace/layout.ts';
import { addWorkspaces, resolveTypedPath } from './user-state.ts';

const MAX_SCANNED_FOLDERS = 20_000;

/** A bare `stages/` also means v3, but too many ordinary folders have one to go by it. */
const WORKSPACE_MARKERS = [LAYOUT.lab, LAYOUT.integrity, '.ushman', 'handoff.json'];

/** True for v3 and damaged workspaces too, so that the board can explain them. */
export async function looksLikeWorkspace(folder: string): Promise<boolean> {
  const found = await Promise.all(
    WORKSPACE_MARKERS.map((marker) => exists(path.join(folder, marker)).catch(() => false)),
  );
  return found.includes(true);
}

export async function scanForWorkspaces(typed: string, job: Job): Promise<ScanResult> {
  const start = resolveTypedPath(typed);
  if (!(await statIfExists(start))?.isDirectory()) {
    throw new DrydockError('not-a-folder', `${start} is not a folder. Choose another one.`);
  }
  const found: string[] = [];
  const folders = [start];
  for (const [index, folder] of folders.entries()) {
    if (index === MAX_SCANNED_FOLDERS) break;
    job.signal?.throwIfAborted();
    if (index % 100 === 0) job.onProgress?.({ step: 'scan', message: folder });
    if (await looksLikeWorkspace(folder)) found.push(folder);
    else for (const child of await listSubfolders(folder)) folders.push(child);
  }
  await addWorkspaces(found);
  return { found, complete: folders.length <= MAX_SCANNED_FOLDERS };
}

async function listSubfolders(folder: string): Promise<string[]> {
  // A folder that this user cannot read holds no workspace that they could open.
  const entries = await fs.readdir(folder, { withFileTypes: true }).catch(() => []);
  return entries
    .filter((entry) => entry.isDirectory())
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .map(({ name }) => path.join(folder, name));
}
