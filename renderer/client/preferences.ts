import { create } from 'zustand';
import { persist } from 'zustand/middleware';

export type Theme = 'system' | 'light' | 'dark';

interface Preferences {
  readonly theme: Theme;
  /** The size of each split's first pane, in pixels. */
  readonly panes: Readonly<Record<string, number>>;
}

export const usePreferences = create<Preferences>()(
  persist((): Preferences => ({ theme: 'system', panes: {} }), { name: 'drydock-preferences' }),
);
