import fs from 'node:fs/promises';
import path from 'node:path';
import { WORKSPACE_HISTORY, pointsOf, readHistory } from '../cleanup/history.ts';
import type { Job } from '../protocol/operation.ts';
import type { BoardEntry, ScanResult } from '../protocol/operations/cockpit.ts';
import { DrydockError, codeOf, explainError } from '../support/errors.ts';
import { exists, statIfExists } from '../support/files.ts';
import { LAYOUT } from '../workspace/layout.ts';
import { readWorkspaceStatus } from '../workspace/status.ts';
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

/** From the history, as measuring would parse every script of every workspace on the board. */
async function readMangledCounts(root: string): Promise<BoardEntry['mangled']> {
  // A damaged history is the Progress view's to explain. The workspace itself is sound.
  const history = await readHistory(path.join(root, WORKSPACE_HISTORY)).catch(() => undefined);
  const points = pointsOf(history?.snapshots ?? []);
  const [first, last] = [points[0], points.at(-1)];
  return first && last && { atFirst: first.mangled, now: last.mangled };
}

export async function readBoardEntry(root: string): Promise<BoardEntry> {
  try {
    const status = await readWorkspaceStatus({ workspaceRoot: root });
    return { root, status, mangled: await readMangledCounts(root) };
  } catch (error) {
    const isGone = !(await exists(root).catch(() => true));
    const problem = isGone
      ? {
          code: 'gone',
          message: 'The folder is gone. Open it from its new place, or remove it here.',
        }
      : { code: codeOf(error) ?? 'internal-error', message: explainError(error) };
    return { root, problem };
  }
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
