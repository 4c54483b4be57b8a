import { create } from 'zustand';

const NONE: ReadonlySet<string> = new Set();

/** The files chosen for promotion, by workspace. */
const useChoices = create<Record<string, ReadonlySet<string>>>(() => ({}));

export function useChosen(workspace: string): ReadonlySet<string> {
  return useChoices((choices) => choices[workspace] ?? NONE);
}

export function choose(workspace: string, files: Iterable<string>, isChosen: boolean): void {
  const chosen = new Set(useChoices.getState()[workspace]);
  for (const file of files) chosen[isChosen ? 'add' : 'delete'](file);
  useChoices.setState({ [workspace]: chosen });
}
