import type { Span } from '../../../code/edit.ts';
import type { Use } from './rule.ts';

export const MAX_EVIDENCE = 5;

/** Uses that are alike in all but their place. `spans` holds the first few. */
export interface UseGroup extends Omit<Use, keyof Span> {
  count: number;
  readonly spans: Span[];
}

export function groupUses(uses: readonly Use[]): UseGroup[] {
  const groups = new Map<string, UseGroup>();
  for (const { start, end, ...use } of uses) {
    const { key, rule, guard, doubt, isPossible, unlessDefined, prefix, isSyntax } = use;
    const id = [key, rule, guard, doubt, isPossible, unlessDefined, prefix, isSyntax].join();
    const group = groups.get(id) ?? { ...use, count: 0, spans: [] };
    groups.set(id, group);
    if (group.count++ < MAX_EVIDENCE) group.spans.push({ start, end });
  }
  return [...groups.values()];
}
