import type { BoardEntry } from '../../engine/protocol/operations/cockpit.ts';

export interface Attention {
  /** Lower is more urgent. */
  readonly rank: number;
  readonly tone: 'red' | 'yellow' | 'accent' | 'neutral';
  readonly label: string;
}

const PROBLEM_LABELS: Readonly<Record<string, string>> = {
  'v3-workspace': 'v3 layout',
  gone: 'Missing',
};

/** The most pressing thing about a workspace. */
export function attentionOf({ status, problem, waitingReturns }: BoardEntry): Attention {
  if (!status)
    return { rank: 1, tone: 'red', label: PROBLEM_LABELS[problem?.code ?? ''] ?? 'Damaged' };
  const current = status.verdicts.filter(({ stale }) => !stale);
  const has = (wanted: string): boolean => current.some(({ verdict }) => verdict === wanted);
  if (has('red')) return { rank: 0, tone: 'red', label: 'Failing' };
  if (waitingReturns) return { rank: 2, tone: 'accent', label: 'Returns to merge' };
  if (!status.candidate.seeded) return { rank: 3, tone: 'yellow', label: 'Not restored' };
  const hasRun = (name: string): boolean => current.some(({ validator }) => validator === name);
  if (!hasRun('match') || !hasRun('parity')) {
    return { rank: 4, tone: 'yellow', label: 'Needs a check' };
  }
  if (has('yellow')) return { rank: 5, tone: 'yellow', label: 'Warnings' };
  return { rank: 6, tone: 'neutral', label: 'Nothing' };
}
