import { create } from 'zustand';
import type { MergePlan, PlannedFile } from '../../engine/protocol/merge.ts';

/** What the operator has chosen for one plan. */
export interface Choices {
  readonly excluded: readonly string[];
  readonly approvedConfig: readonly string[];
}

const NO_CHOICES: Choices = { excluded: [], approvedConfig: [] };

export const useMerges = create<{
  mode: 'auto' | 'anchored' | 'overlay';
  choices: Readonly<Record<string, Choices>>;
}>(() => ({ mode: 'auto', choices: {} }));

/** For a plan that is applied, what was applied. */
export function useChoices({ id, decision }: MergePlan): Choices {
  const chosen = useMerges(({ choices }) => choices[id]);
  return (decision?.outcome === 'applied' ? decision : chosen) ?? decision ?? NO_CHOICES;
}

export function setListed(
  plan: MergePlan,
  now: Choices,
  list: keyof Choices,
  files: readonly string[],
  isListed: boolean,
): void {
  const given = new Set(files);
  const others = now[list].filter((file) => !given.has(file));
  const next = { ...now, [list]: isListed ? [...others, ...files] : others };
  useMerges.setState(({ choices }) => ({ choices: { ...choices, [plan.id]: next } }));
}

export function needsApproval({ flags }: PlannedFile): boolean {
  return flags.some(({ kind }) => kind === 'build-config');
}

export function isFlagged({ flags, conflicts }: PlannedFile): boolean {
  return conflicts.length > 0 || flags.some(({ kind }) => kind !== 'no-base');
}
