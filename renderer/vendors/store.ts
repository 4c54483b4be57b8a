import { create } from 'zustand';

interface VendorsState {
  /** By workspace: the user allows packages to be fetched from their npm registry. */
  readonly mayFetch: Readonly<Record<string, boolean>>;
}

export const useVendors = create<VendorsState>(() => ({ mayFetch: {} }));

export function setMayFetch(workspace: string, isAllowed: boolean): void {
  useVendors.setState(({ mayFetch }) => ({ mayFetch: { ...mayFetch, [workspace]: isAllowed } }));
}

export function useMayFetch(workspace: string): boolean {
  return useVendors(({ mayFetch }) => mayFetch[workspace] ?? false);
}
