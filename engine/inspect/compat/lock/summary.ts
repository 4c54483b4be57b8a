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
import { isGuess, isScanned, leastSupport } from './certain.ts';
import { unknownSupport } from './support.ts';

/** Worst first. */
const RANKING: readonly (readonly [Support['state'], BrowserState])[] = [
  ['unsupported', 'unsatisfied'],
  ['unknown', 'unresolved'],
  ['conservative', 'conservative'],
];

function summarise(requirements: readonly RequirementSupport[]): BrowserSummary {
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

/** The summary that a lock and a resolution carry. */
export function withCertainFloor(
  requirements: readonly LockedRequirement[],
  browser: string,
): BrowserSummary {
  const { requirements: each, ...summary } = replay(requirements, browser);
  const floors = requirements
    .filter((requirement) => !isGuess(requirement))
    .map((requirement) => leastSupport(recordedSupport(requirement, browser)).from);
  const certain = requirements.some(isScanned) && { certain_floor: newestVersion(floors) };
  return { ...summary, ...certain, requirements: each };
}

export function allRequirements(lock: CompatLock): LockedRequirement[] {
  return [...lock.floor_requirements, ...lock.requirements];
}
