import type { CoverageSummary } from './change.ts';

/** The share of functions that ran. It rounds down, so it never claims more than was proved. */
export function formatShareRan({
  ranFunctions,
  totalFunctions,
}: Pick<CoverageSummary, 'ranFunctions' | 'totalFunctions'>): string {
  if (totalFunctions === 0) return '–';
  const percent = Math.floor((ranFunctions * 100) / totalFunctions);
  return percent === 0 && ranFunctions > 0 ? '<1%' : `${percent}%`;
}
