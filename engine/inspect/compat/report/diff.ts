import type {
  BrowserChange,
  BrowserSummary,
  CompatDiff,
  FeatureUse,
  LockedRequirement,
  RequirementSupport,
  ScanFindings,
} from '../../../protocol/compat.ts';
import { installedBcd } from '../data/bcd.ts';
import { MAIN_BROWSERS } from '../data/catalog.ts';
import { compareVersions, newestVersion } from '../data/versions.ts';
import { certainOf, isGuess } from '../lock/certain.ts';
import { buildLock } from '../lock/generate.ts';
import { replay } from '../lock/summary.ts';
import { describeFeature } from './features.ts';
import { listBrowsers, releaseIn } from './floors.ts';

type Side = Record<'all' | 'certain', readonly LockedRequirement[]>;

/** What `side` needs that a browser which is just good enough for `base` lacks. */
function beyond(side: BrowserSummary, base: BrowserSummary): RequirementSupport[] {
  const shared = new Set(base.requirements.map(({ ref }) => ref));
  return side.requirements.filter(({ ref, from }) =>
    from ? compareVersions(from, base.known_floor ?? '0') > 0 : !shared.has(ref),
  );
}

/** One side's requirements: all of them, and those that are certain. */
function requirementsOf(findings: ScanFindings): Side {
  const all = buildLock(installedBcd(), findings).requirements;
  return { all, certain: certainOf(all) };
}

function floorsOf({ all, certain }: Side, browser: string): BrowserChange['donor'] {
  const { state, known_floor } = replay(certain, browser);
  const possible = newestVersion([known_floor, replay(all, browser).known_floor]);
  return {
    state,
    floor: releaseIn(browser, known_floor),
    possibleFloor: releaseIn(browser, possible),
  };
}

/** What the candidate is certain to need beyond the donor, even if the donor's guesses are right. */
function causesOf(before: Side, after: Side, browser: string): BrowserChange['causes'] {
  const guessed = before.all.filter(isGuess);
  const old = replay([...before.certain, ...guessed], browser);
  // Internet Explorer lacks nearly all that is new, which matters only if it ran the donor.
  if (browser === 'ie' && old.state === 'unsatisfied') return [];
  const causes = beyond(replay(after.certain, browser), old).flatMap(({ ref, from = null }) =>
    after.certain
      .filter((item) => item.ref === ref)
      .map((item) => ({ ...describeFeature(item), from })),
  );
  return causes.sort((a, b) => compareVersions(b.from ?? '9999', a.from ?? '9999'));
}

export function diffFindings(donor: ScanFindings, candidate: ScanFindings): CompatDiff {
  const before = requirementsOf(donor);
  const after = requirementsOf(candidate);
  const browsers = listBrowsers().map(({ browser, name }): BrowserChange => {
    const old = floorsOf(before, browser);
    const now = floorsOf(after, browser);
    const causes = causesOf(before, after, browser);
    const isLower = (['floor', 'possibleFloor'] as const).every(
      (field) => compareVersions(now[field]?.version ?? '0', old[field]?.version ?? '0') < 0,
    );
    const change = causes.length > 0 ? 'higher' : isLower ? 'lower' : 'same';
    return { browser, name, change, donor: old, candidate: now, causes };
  });
  const skipped = [...donor.skipped, ...candidate.skipped];
  const named = new Set(browsers.flatMap(({ causes }) => causes.map(({ ref }) => ref)));
  const unsettled = newDoubts(donor, candidate, before).filter(({ ref }) => !named.has(ref));
  const isOpen = skipped.length + unsettled.length > 0;
  const verdict = named.size > 0 ? 'red' : isOpen ? 'yellow' : 'green';
  return { verdict, browsers, unsettled, skipped };
}

/** The candidate's new uses that, at their most, ask for more than the donor is certain to. */
function newDoubts(donor: ScanFindings, candidate: ScanFindings, before: Side): FeatureUse[] {
  const found = new Set(donor.findings.map(({ ref }) => ref));
  const doubted = new Set(donor.unsettled.map(({ ref }) => ref));
  const findings = [
    ...candidate.findings,
    ...candidate.unsettled.filter(({ ref }) => !doubted.has(ref)),
  ].filter(({ ref }) => !found.has(ref));
  const added = buildLock(installedBcd(), { ...candidate, findings }).requirements;
  const raising = MAIN_BROWSERS.flatMap((id) =>
    beyond(replay(added, id), replay(before.certain, id)),
  );
  return added.filter(({ ref }) => raising.some((item) => item.ref === ref)).map(describeFeature);
}
