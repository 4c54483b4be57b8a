import fs from 'node:fs/promises';
import path from 'node:path';
import { DrydockError } from '../../../support/errors.ts';
import { withLock } from '../../../support/file-lock.ts';
import {
  exists,
  isAbandonedWrite,
  removeTree,
  statIfExists,
  unlessMissing,
} from '../../../support/files.ts';
import { LAYOUT } from '../../../workspace/layout.ts';
import { RECORDING_FOLDER } from '../../../workspace/recording.ts';
import { REPOSITORY_ENTRIES } from '../../../workspace/repository.ts';

/** Present only while intake writes, so it also marks what a killed intake left. */
const INTAKE_LOCK = '.lab/.intake.lock';
const HARMLESS = new Set(['.DS_Store', 'Thumbs.db', 'desktop.ini']);

export async function checkDestination(root: string): Promise<void> {
  if ((await statIfExists(root))?.isDirectory() === false) {
    throw new DrydockError('not-empty', `${root} is a file. Name a new or empty folder.`);
  }
  if (await exists(path.join(root, LAYOUT.lab))) {
    throw new DrydockError(
      'not-empty',
      `${root} is a workspace already. Name a new or empty folder, or go on with \`drydock resume\`.`,
    );
  }
  const names = (await unlessMissing(fs.readdir(root))) ?? [];
  const ours = (await isUnfinishedIntake(root)) ? ['.lab', 'asl', ...REPOSITORY_ENTRIES] : [];
  const other = names.find(
    (name) => !HARMLESS.has(name) && !ours.includes(name) && !isAbandonedWrite(name),
  );
  if (other) {
    throw new DrydockError(
      'not-empty',
      `${root} is not empty: it holds ${other}. Name a new or empty folder.`,
    );
  }
}

async function isUnfinishedIntake(root: string): Promise<boolean> {
  if (await exists(path.join(root, INTAKE_LOCK))) return true;
  // Killed while it took the lock.
  const inLab = await unlessMissing(fs.readdir(path.join(root, '.lab')));
  const isBare = inLab?.every((name) => name.startsWith('.intake.lock')) ?? false;
  return isBare && !(await exists(path.join(root, 'asl')));
}

/** Runs `write` on an empty destination, and leaves it empty again if that fails. */
export async function fillDestination<T>(root: string, write: () => Promise<T>): Promise<T> {
  await checkDestination(root);
  const existed = await exists(root);
  // A repository from before this run may hold someone's commits, so it is never removed.
  const hadRepository = await exists(path.join(root, '.git'));
  const parts = [
    'asl',
    '.lab/ledger',
    '.lab/capture',
    RECORDING_FOLDER,
    ...(hadRepository ? [] : REPOSITORY_ENTRIES),
  ];
  const clear = async (): Promise<void> => {
    for (const part of parts) await removeTree(path.join(root, part));
  };
  try {
    return await withLock(path.join(root, INTAKE_LOCK), { timeoutMs: 0 }, async () => {
      await checkDestination(root);
      await clear();
      return write().catch(async (error: unknown) => {
        await clear();
        throw error;
      });
    });
  } catch (error) {
    // Each goes only if it is empty.
    await fs.rmdir(path.join(root, '.lab')).catch(() => undefined);
    if (!existed) await fs.rmdir(root).catch(() => undefined);
    throw error;
  }
}
