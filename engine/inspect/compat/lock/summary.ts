import type {
  BrowserState,
  BrowserSummary,
  CompatLock,
  LockedRequirement,
  RequirementSupport,
  Support,
} from '../../../protocol/compat.ts';
import { ownValue } from '../data/bcd.ts';
import { newestVersion } from '../data/versions.ts';
import { unknownSupport } from './support.ts';

/** Worst first. */
const RANKING: readonly (readonly [Support['state'], BrowserState])[] = [
  ['unsupported', 'unsatisfied'],
  ['unknown', 'unresolved'],
  ['conservative', 'conservative'],
];

export function summarise(requirements: readonly RequirementSupport[]): BrowserSummary {
  const worst = RANKING.find(([found]) => requirements.some(({ state }) => state === found));
  const state = worst?.[1] ?? 'exact';
  const floor = newestVersion(requirements.map(({ from }) => from));
  const isBlocked = state === 'unsatisfied' || state === 'unresolved';
  const blocking = requirements.filter((requirement) => requirement.state === worst?.[0]);
  return {
    state,
    derived_floor: isBlocked ? null : floor,
    known_floor: floor,
    monotonic: requirements.every(({ monotonic }) => monotonic),
    ...(isBlocked && { blocking_requirements: [...new Set(blocking.map(({ ref }) => ref))] }),
    requirements,
  };
}

export function recordedSupport({ resolved }: LockedRequirement, browser: string): Support {
  return ownValue(resolved, browser) ?? unknownSupport('browser-not-in-lock');
}

/** One browser's summary from what the requirements record, with no need of the data. */
export function replay(
  requirements: readonly LockedRequirement[],
  browser: string,
): BrowserSummary {
  return summarise(
    requirements.map((locked) => ({ ref: locked.ref, ...recordedSupport(locked, browser) })),
  );
}

export function allRequirements(lock: CompatLock): LockedRequirement[] {
  return [...lock.floor_requirements, ...lock.requirements];
}
