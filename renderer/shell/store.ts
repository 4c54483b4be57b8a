import { create } from 'zustand';

interface ShellState {
  readonly overlay?: 'palette' | 'settings' | 'restore';
  /** What the restore dialog starts with. */
  readonly restoreInput?: string;
  readonly jobsShown: boolean;
}

export const useShell = create<ShellState>(() => ({ jobsShown: false }));

export function closeOverlay(): void {
  useShell.setState({ overlay: undefined, restoreInput: undefined });
}
