import { create } from 'zustand';

interface CompatibilityStore {
  /** The workspaces whose report includes what their scenarios called. */
  readonly withRuntime: Readonly<Record<string, boolean>>;
}

export const useCompatibility = create<CompatibilityStore>(() => ({ withRuntime: {} }));

export function setRuntime(workspace: string, isOn: boolean): void {
  useCompatibility.setState(({ withRuntime }) => ({
    withRuntime: { ...withRuntime, [workspace]: isOn },
  }));
}
