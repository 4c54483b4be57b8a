import { constants } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { FILE_CONCURRENCY, mapLimit } from '../support/concurrency.ts';
import { removeTree } from '../support/files.ts';
import { makeOwnedFolder } from '../support/owned-folders.ts';
import { type FileEdits, checkEditablePath, writeEdits } from './edits.ts';
import { LAYOUT, type Workspace, workspacePath } from './layout.ts';
import { listCandidateFiles } from './tree.ts';

/**
 * Lends `work` an empty folder inside the workspace, where packages in the workspace's
 * `node_modules` still resolve. Folders that killed processes left are removed on the way.
 */
export async function withScratchFolder<T>(
  workspace: Workspace,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = await makeOwnedFolder(workspacePath(workspace, LAYOUT.temporary));
  try {
    return await work(folder);
  } finally {
    await removeTree(folder);
  }
}

/** Runs `work` on a copy of the candidate with `edits` applied. The live tree is not touched. */
export function withStagedCandidate<T>(
  workspace: Workspace,
  edits: FileEdits,
  work: (staged: Workspace) => Promise<T>,
): Promise<T> {
  return withScratchFolder(workspace, async (candidateRoot) => {
    const links: string[] = [];
    const files = await listCandidateFiles(workspace, (link) => links.push(link));
    await mapLimit([...files, ...links], FILE_CONCURRENCY, async (file) => {
      const from = path.join(workspace.candidateRoot, file);
      const to = path.join(candidateRoot, file);
      await fs.mkdir(path.dirname(to), { recursive: true });
      if (links.includes(file)) await fs.symlink(await fs.readlink(from), to);
      else await fs.copyFile(from, to, constants.COPYFILE_FICLONE);
    });
    for (const file of edits.keys()) await checkEditablePath(candidateRoot, file);
    await writeEdits(candidateRoot, edits);
    return work({ ...workspace, candidateRoot });
  });
}
