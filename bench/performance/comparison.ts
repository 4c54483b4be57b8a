import type { Cost } from '../support/process-cost.ts';
import { median } from '../support/side-by-side.ts';

export const ROUNDS = 5;

/** One row of the speed table. */
export interface Comparison {
  readonly job: string;
  readonly unit: 'ms' | 'MB' | 'plays';
  readonly ours: number;
  readonly beside: number;
  /** The largest `ours / beside` that meets the target. */
  readonly atMost: number;
}

/** Measures both sides of its rows in one run. `folder` is empty, and is removed afterwards. */
export type Measure = (folder: string) => Promise<Comparison[]>;

export interface Samples<Sample> {
  readonly ours: readonly Sample[];
  readonly beside: readonly Sample[];
}

export function compareTimes(job: string, times: Samples<number>, atMost: number): Comparison {
  return { job, unit: 'ms', ours: median(times.ours), beside: median(times.beside), atMost };
}

export function compareCosts(
  job: string,
  { ours, beside }: Samples<Cost>,
  atMost: { readonly time: number; readonly memory: number },
): Comparison[] {
  const sides = (part: keyof Cost): Pick<Comparison, 'ours' | 'beside'> => ({
    ours: median(ours.map((cost) => cost[part])),
    beside: median(beside.map((cost) => cost[part])),
  });
  return [
    { job, unit: 'ms', ...sides('milliseconds'), atMost: atMost.time },
    { job: `${job}, memory`, unit: 'MB', ...sides('megabytes'), atMost: atMost.memory },
  ];
}

export async function timeOf(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}
