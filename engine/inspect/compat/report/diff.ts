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
import { compareVersions } from '../data/versions.ts';
import { buildLock } from '../lock/generate.ts';
import { replay } from '../lock/summary.ts';
import { describeFeature } from './features.ts';
import { listBrowsers, releaseIn } from './floors.ts';

/** What `side` needs that a browser which is just good enough for `base` lacks. */
function beyond(side: BrowserSummary, base: BrowserSummary): RequirementSupport[] {
  const shared = new Set(base.requirements.map(({ ref }) => ref));
  return side.requirements.filter(({ ref, from }) =>
    from ? compareVersions(from, base.known_floor ?? '0') > 0 : !shared.has(ref),
  );
}

export function diffFindings(donor: ScanFindings, candidate: ScanFindings): CompatDiff {
  const before = buildLock(installedBcd(), donor).requirements;
  const after = buildLock(installedBcd(), candidate).requirements;
  const browsers = listBrowsers().map(({ browser, name }): BrowserChange => {
    const old = replay(before, browser);
    const now = replay(after, browser);
    // Internet Explorer lacks nearly all that is new, which matters only if it ran the donor.
    const added = old.state === 'unsatisfied' && browser === 'ie' ? [] : beyond(now, old);
    const causes = added.flatMap(({ ref, from = null }) =>
      after.filter((item) => item.ref === ref).map((item) => ({ ...describeFeature(item), from })),
    );
    const isLower = compareVersions(now.known_floor ?? '0', old.known_floor ?? '0') < 0;
    return {
      browser,
      name,
      change: added.length > 0 ? 'higher' : isLower ? 'lower' : 'same',
      donor: { state: old.state, floor: releaseIn(browser, old.known_floor) },
      candidate: { state: now.state, floor: releaseIn(browser, now.known_floor) },
      causes: causes.sort((a, b) => compareVersions(b.from ?? '9999', a.from ?? '9999')),
    };
  });
  const skipped = [...donor.skipped, ...candidate.skipped];
  const unsettled = newDoubts(donor, candidate, before);
  const isHigher = browsers.some(({ change }) => change === 'higher');
  const isOpen = skipped.length + unsettled.length > 0;
  return { verdict: isHigher ? 'red' : isOpen ? 'yellow' : 'green', browsers, unsettled, skipped };
}

function newDoubts(
  donor: ScanFindings,
  candidate: ScanFindings,
  before: readonly LockedRequirement[],
): FeatureUse[] {
  const known = new Set([...donor.findings, ...donor.unsettled].map(({ ref }) => ref));
  const findings = candidate.unsettled.filter(({ ref }) => !known.has(ref));
  const doubted = buildLock(installedBcd(), { ...candidate, findings }).requirements;
  const raising = MAIN_BROWSERS.flatMap((id) => beyond(replay(doubted, id), replay(before, id)));
  return findings
    .filter(({ ref }) => raising.some((item) => item.ref === ref))
    .map(describeFeature);
}
