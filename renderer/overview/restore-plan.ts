// A restore as its owner sees it: a few stages, and a guess at the time left.
import type { ProgressEvent } from '../../engine/protocol/operation.ts';
import type { JobRecord, Milestone } from '../client/jobs.ts';

/**
 * Each step has its usual share of the time. That of `layout` holds the proof of all before it, and
 * `explore` runs beside the steps that follow it.
 */
const STAGES: readonly { title: string; shares: Readonly<Record<string, number>> }[] = [
  { title: 'Take in the app', shares: { intake: 3, 'first-screen': 5, seed: 4 } },
  { title: 'Try it in a browser', shares: { explore: 0 } },
  {
    title: 'Make the code readable',
    shares: { sources: 1, deobfuscate: 1, 'map-names': 1, unminify: 3 },
  },
  { title: 'Separate libraries and files', shares: { modules: 3, vendors: 1, split: 5 } },
  { title: 'Modernise it and name things', shares: { syntax: 14, names: 6, layout: 21 } },
  { title: 'Prove it and hand it over', shares: { characterize: 11, 'hand-over': 4, gate: 1 } },
];
const SHARES = new Map(STAGES.flatMap(({ shares }) => Object.entries(shares)));
const STEPS = [...SHARES.keys()];
/** Below this, too little has run to tell the pace. */
const LEAST_MEASURED_SHARE = 12;
const MINUTE_MS = 60_000;

export type StageState = 'done' | 'running' | 'waiting';

export interface Stage {
  readonly title: string;
  readonly state: StageState;
  /** What each of its steps that was kept has done. */
  readonly results: readonly string[];
  /** Its latest word, while it runs. */
  readonly progress?: ProgressEvent;
}

/** `steps` has the last word of each step, the newest last. */
export function stagesOf(
  milestones: readonly Milestone[],
  steps: readonly ProgressEvent[] = [],
): Stage[] {
  const started = milestones.filter(({ milestone }) => milestone === 'started');
  const step = started.findLast((one) => SHARES.has(one.step))?.step ?? 'intake';
  const latest = new Map(milestones.map((one) => [one.step, one]));
  const isUnderWay = (name: string): boolean => latest.get(name)?.milestone === 'started';
  // The proof that follows the last transform is no step, so nothing announces it.
  const isProving = step === 'layout' && !isUnderWay(step);
  const current = isProving ? STAGES.length - 1 : STAGES.findIndex(({ shares }) => step in shares);
  // The explorer ends by playing its scenario, and nothing else plays before it has ended.
  const explorers = isUnderWay('explore') ? ['explore', 'parity'] : ['explore'];
  const waitsForExplorer = isProving && isUnderWay('explore');
  return STAGES.map(({ title, shares }, index) => ({
    title,
    state:
      (index === current && !waitsForExplorer) || Object.keys(shares).some(isUnderWay)
        ? 'running'
        : index < current
          ? 'done'
          : 'waiting',
    results: Object.keys(shares).flatMap((name) => {
      const { milestone, message = '' } = latest.get(name) ?? {};
      return milestone === 'kept' && index <= current ? message : [];
    }),
    progress: steps.findLast(
      (one) => explorers.includes(one.step) === Object.hasOwn(shares, 'explore'),
    ),
  }));
}

export function hasReadableCode(milestones: readonly Milestone[]): boolean {
  const readable = ['sources', 'unminify', 'modules', 'split'];
  return milestones.some(({ step, milestone }) => milestone === 'kept' && readable.includes(step));
}

function shareOf(steps: readonly string[]): number {
  return steps.reduce((sum, step) => sum + (SHARES.get(step) ?? 0), 0);
}

/** In milliseconds. A step that was skipped says nothing of the pace. */
export function timeLeftOf(
  { milestones, startedAt }: Pick<JobRecord, 'milestones' | 'startedAt'>,
  now: number,
): number | undefined {
  const current = milestones.findLast((one) => one.milestone === 'started' && SHARES.has(one.step));
  if (!current) return undefined;
  const ran = milestones
    .slice(0, milestones.indexOf(current))
    .filter(({ milestone }) => milestone === 'kept' || milestone === 'rolled-back');
  const measured = shareOf(['intake', ...ran.map(({ step }) => step)]);
  if (measured < LEAST_MEASURED_SHARE) return undefined;
  const pace = (current.at - startedAt) / measured;
  const ofCurrent = Math.max(0, pace * shareOf([current.step]) - (now - current.at));
  return ofCurrent + pace * shareOf(STEPS.slice(STEPS.indexOf(current.step) + 1));
}

export function describeTimeLeft(milliseconds: number | undefined): string {
  if (milliseconds === undefined) return 'measuring the pace';
  const minutes = Math.round(milliseconds / MINUTE_MS);
  if (minutes === 0) return 'under a minute left';
  return minutes === 1 ? 'about a minute left' : `about ${minutes} minutes left`;
}
