import { create } from 'zustand';
import type { PickOptions } from '../../engine/protocol/desktop.ts';
import { call } from './call.ts';
import { useRoute } from './navigation.ts';
import { showError, showToast } from './toasts.ts';
import { desktop } from './transport.ts';

export interface CodePlace {
  /** Relative to the workspace. */
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface PickRequest extends PickOptions {
  resolve(paths: string[]): void;
}

/** What the shell has been asked to show above the view. */
export const useRequests = create<{ code?: CodePlace; pick?: PickRequest }>(() => ({}));

/** Shows a file of the open workspace in the code panel, at a line and column counted from 1. */
export function openCode(place: CodePlace): void {
  useRequests.setState({ code: { ...place } });
}

/** Paths on the engine's machine. Empty when the user cancels. */
export function pickPaths(options: PickOptions): Promise<string[]> {
  if (desktop) return desktop.pick(options);
  useRequests.getState().pick?.resolve([]);
  return new Promise((resolve) => useRequests.setState({ pick: { ...options, resolve } }));
}

export async function pickPath(options: PickOptions): Promise<string | undefined> {
  return (await pickPaths(options))[0];
}

export async function copyText(text: string, confirmation = 'Copied'): Promise<void> {
  try {
    await (desktop ? desktop.copyText(text) : navigator.clipboard.writeText(text));
    showToast(confirmation);
  } catch (error) {
    showError('Could not copy', error);
  }
}

/** Takes an absolute path. A browser cannot open a file manager, so there it copies the path. */
export function showInFolder(path: string): Promise<void> {
  return desktop ? desktop.showInFolder(path) : copyText(path, 'Copied the path');
}

/** Without a place, it opens the whole workspace. */
export async function openInEditor(place?: CodePlace): Promise<void> {
  const { workspace = '' } = useRoute.getState();
  await call('cockpit.openInEditor', { workspace, ...place }).catch((error: unknown) =>
    showError('Could not open an editor', error),
  );
}
