import fs from 'node:fs/promises';
import path from 'node:path';
import { FILE_CONCURRENCY, mapLimit } from '../support/concurrency.ts';
import { DrydockError } from '../support/errors.ts';
import { isAbandonedWrite, statIfExists, unlessMissing, writeAtomic } from '../support/files.ts';
import { relativePosix, resolveInside } from '../support/paths.ts';

/** New content by workspace-relative path. Null removes the file. */
export type FileEdits = ReadonlyMap<string, string | Uint8Array | null>;

const PROTECTED_FOLDERS = new Set(['asl', '.lab', '.git', 'node_modules']);

/** The clean relative form of a path that a change may touch. Throws for any other. */
export async function checkEditablePath(root: string, file: string): Promise<string> {
  const relative = relativePosix(root, await resolveInside(root, file));
  const top = relative.split('/')[0]?.toLowerCase() ?? '';
  if (top !== '' && !PROTECTED_FOLDERS.has(top)) return relative;
  throw new DrydockError(
    'protected-path',
    `${file} is not part of the candidate. Change files under src/ or public/, or at the root.`,
  );
}

/**
 * Removals go first, so that a file can give way to a folder of its name, and the reverse.
 * `lastLook` can refuse a file just before it is removed or replaced.
 */
export async function writeEdits(
  root: string,
  edits: FileEdits,
  durable = false,
  lastLook?: (file: string) => Promise<void>,
): Promise<void> {
  for (const [file, content] of edits) {
    if (content !== null) continue;
    await lastLook?.(file);
    await removeFile(root, file);
  }
  await mapLimit([...edits], FILE_CONCURRENCY, async ([file, content]) => {
    if (content === null) return;
    const target = path.join(root, file);
    const mode = (await statIfExists(target))?.mode;
    await writeAtomic(target, content, { durable, mode, beforeReplacing: () => lastLook?.(file) });
  });
}

async function removeFile(root: string, file: string): Promise<void> {
  const target = path.join(root, file);
  if ((await statIfExists(target))?.isFile()) await fs.rm(target);
  for (let folder = path.dirname(file); folder !== '.'; folder = path.dirname(folder)) {
    // Fails, as it should, at the first folder that still holds something.
    await fs.rmdir(path.join(root, folder)).catch(() => undefined);
  }
}

export async function removeAbandonedWrites(root: string, files: string[]): Promise<void> {
  for (const folder of new Set(files.map((file) => path.join(root, path.dirname(file))))) {
    const names = (await unlessMissing(fs.readdir(folder))) ?? [];
    for (const name of names.filter(isAbandonedWrite)) await fs.rm(path.join(folder, name));
  }
}
