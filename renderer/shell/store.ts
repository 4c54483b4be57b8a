import { create } from 'zustand';

interface ShellState {
  readonly overlay?: 'palette' | 'settings' | 'restore';
  /** What the restore dialog starts with. */
  readonly restoreInput?: string;
  readonly jobsShown: boolean;
  readonly fetchVendors: boolean;
}

export const useShell = create<ShellState>(() => ({ jobsShown: false, fetchVendors: false }));

export function closeOverlay(): void {
  useShell.setState({ overlay: undefined, restoreInput: undefined });
}
