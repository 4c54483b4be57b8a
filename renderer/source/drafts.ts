import type { Text } from '@codemirror/state';
import { useMemo } from 'react';
import { create } from 'zustand';

/** An edit that is not on disk. It outlives the view, and only the user can drop it. */
export interface Draft {
  readonly doc: Text;
  /** Of the version on disk that it started from. */
  readonly hash: string;
  /** What was last sent to be saved. When that appears on disk, it is no conflict. */
  readonly submitted?: string;
}

const useDrafts = create<Readonly<Record<string, Draft | undefined>>>(() => ({}));

function keyOf(workspace: string, file: string): string {
  return `${workspace}\n${file}`;
}

export function draftOf(workspace: string, file: string): Draft | undefined {
  return useDrafts.getState()[keyOf(workspace, file)];
}

export function setDraft(workspace: string, file: string, draft: Draft | undefined): void {
  useDrafts.setState({ [keyOf(workspace, file)]: draft });
}

/** The hash that the file's draft started from. It does not change with each key. */
export function useDraftBase(workspace: string, file: string): string | undefined {
  return useDrafts((drafts) => drafts[keyOf(workspace, file)]?.hash);
}

export function useUnsavedFiles(workspace: string): string[] {
  const prefix = keyOf(workspace, '');
  const joined = useDrafts((drafts) =>
    Object.keys(drafts)
      .filter((key) => drafts[key] && key.startsWith(prefix))
      .map((key) => key.slice(prefix.length))
      .join('\n'),
  );
  return useMemo(() => (joined ? joined.split('\n') : []), [joined]);
}

window.addEventListener('beforeunload', (event) => {
  if (!Object.values(useDrafts.getState()).some(Boolean)) return;
  event.preventDefault();
  // Older Chromium asks only if this is set.
  event.returnValue = 'There are unsaved edits.';
});
