import { useEffect } from 'react';
import { create } from 'zustand';
import type { BoardEntry } from '../../engine/protocol/operations/cockpit.ts';
import { toCallError } from '../client/call.ts';
import { watchWorkspace } from '../client/changes.ts';
import { call } from '../client/index.ts';

export type BoardOrder = 'attention' | 'recent' | 'name';

/** The rest are read again when the window gains focus, and after a check. */
const MAX_WATCHED = 24;

export const useBoard = create<{ entries: ReadonlyMap<string, BoardEntry>; order: BoardOrder }>(
  () => ({
    entries: new Map(),
    order: 'attention',
  }),
);

const wanted = new Set<string>();
let reading = false;

/** One at a time, since each read hashes a whole candidate. */
export async function refreshEntries(roots: readonly string[]): Promise<void> {
  for (const root of roots) wanted.add(root);
  if (reading) return;
  reading = true;
  for (const root of wanted) {
    wanted.delete(root);
    const entry = await call('board.entry', { workspace: root }).catch((error: unknown) => ({
      root,
      problem: toCallError(error),
    }));
    useBoard.setState(({ entries }) => ({ entries: new Map(entries).set(root, entry) }));
  }
  reading = false;
}

export function useLiveEntries(roots: readonly string[]): void {
  const key = JSON.stringify(roots);
  useEffect(() => {
    const all = JSON.parse(key) as string[];
    const refreshAll = (): void => void refreshEntries(all);
    const watches = all
      .slice(0, MAX_WATCHED)
      .map((root) => watchWorkspace(root, () => void refreshEntries([root])));
    refreshAll();
    window.addEventListener('focus', refreshAll);
    return () => {
      window.removeEventListener('focus', refreshAll);
      for (const stop of watches) stop();
      // A verdict kept from this visit could be out of date at the next.
      useBoard.setState({ entries: new Map() });
    };
  }, [key]);
}
