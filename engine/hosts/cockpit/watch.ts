import { once } from 'node:events';
import { type FSWatcher, watch } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Job } from '../../protocol/operation.ts';
import type { WatchEvent } from '../../protocol/operations/cockpit.ts';
import { isAbandonedWrite } from '../../support/files.ts';
import { LAYOUT } from '../../workspace/layout.ts';
import { CANDIDATE_FOLDERS } from '../../workspace/tree.ts';

const SETTLE_MS = 400;
const MAX_WATCHED_FOLDERS = 2000;

/** What never changes, or changes as a side effect of reading. */
const UNWATCHED = new Set<string>([
  'asl',
  'dist',
  '.git',
  '.lab/ledger/blobs',
  LAYOUT.cache,
  LAYOUT.temporary,
]);

function isWatched(file: string): boolean {
  const name = path.posix.basename(file);
  const isLock = name.endsWith('.lock') || name.endsWith('.takeover') || name === 'lock';
  return !UNWATCHED.has(file) && name !== 'node_modules' && !isLock && !isAbandonedWrite(name);
}

function kindOf(file: string): WatchEvent {
  const [top = '', below] = file.split('/');
  const isRootFile = below === undefined && !top.startsWith('.');
  return CANDIDATE_FOLDERS.has(top) || isRootFile ? 'candidate' : 'records';
}

async function listWatchedFolders(root: string): Promise<Set<string>> {
  const folders = new Set(['']);
  for (const folder of folders) {
    const listing = fs.readdir(path.join(root, folder), { withFileTypes: true });
    for (const entry of await listing.catch(() => [])) {
      const child = path.posix.join(folder, entry.name);
      const hasRoom = folders.size < MAX_WATCHED_FOLDERS;
      if (entry.isDirectory() && isWatched(child) && hasRoom) folders.add(child);
    }
  }
  return folders;
}

/**
 * Reports changes until the job is cancelled. Each folder has its own watcher, because a
 * recursive one on Linux would also walk `node_modules` and the caches.
 */
export async function watchWorkspace(root: string, { signal, onProgress }: Job): Promise<null> {
  if (!signal || signal.aborted) return null;
  const cancelled = once(signal, 'abort');
  const changed = new Set<WatchEvent>(['ready']);
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;

  const watchFolder = (folder: string): FSWatcher[] => {
    const onChange = (_event: string, name: string | null): void => {
      const file = path.posix.join(folder, name ?? '');
      if (!isWatched(file)) return;
      changed.add(kindOf(file));
      timer ??= setTimeout(() => void renewAndReport(), SETTLE_MS);
    };
    try {
      return [watch(path.join(root, folder), onChange).on('error', () => undefined)];
    } catch {
      // It went away since it was listed, which its parent's watcher reports.
      return [];
    }
  };

  // Renewed on each change, since a folder may be new, or replaced by one of the same name.
  const renewAndReport = async (): Promise<void> => {
    timer = undefined;
    const folders = await listWatchedFolders(root);
    if (signal.aborted) return;
    const earlier = watchers;
    watchers = [...folders].flatMap(watchFolder);
    for (const watcher of earlier) watcher.close();
    for (const step of changed) onProgress?.({ step, message: root });
    changed.clear();
  };

  await renewAndReport();
  await cancelled;
  clearTimeout(timer);
  for (const watcher of watchers) watcher.close();
  return null;
}
