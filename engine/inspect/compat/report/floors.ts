import type {
  BrowserFloor,
  FeatureNeed,
  FloorReport,
  LockedRequirement,
  Release,
  RequirementSupport,
  ScanFindings,
} from '../../../protocol/compat.ts';
import { installedBcd, releaseDateOf } from '../data/bcd.ts';
import { MAIN_BROWSERS } from '../data/catalog.ts';
import { compareVersions, newestVersion } from '../data/versions.ts';
import { certainOf } from '../lock/certain.ts';
import { buildLock } from '../lock/generate.ts';
import { replay } from '../lock/summary.ts';
import { describeFeature } from './features.ts';

const MAX_LEADERS = 8;

/** The main engines first. Node and its kind are in the data too, but show no pages. */
export function listBrowsers(): { browser: string; name: string }[] {
  const { browsers } = installedBcd();
  const first = [...MAIN_BROWSERS, 'edge', 'safari_ios', 'chrome_android', 'firefox_android'];
  return [...new Set([...first, ...Object.keys(browsers).filter((id) => id !== 'ie'), 'ie'])]
    .filter((id) => browsers[id] && browsers[id].type !== 'server')
    .map((browser) => ({ browser, name: browsers[browser]?.name ?? browser }));
}

export function releaseIn(browser: string, version: string | null | undefined): Release | null {
  return version ? { version, date: releaseDateOf(installedBcd(), browser, version) } : null;
}

/** What no release has comes first. */
function newestFirst(needs: readonly RequirementSupport[]): RequirementSupport[] {
  return needs.toSorted((a, b) => compareVersions(b.from ?? '9999', a.from ?? '9999'));
}

type Requirements = Record<'all' | 'certain', readonly LockedRequirement[]>;

function floorOf({ all, certain }: Requirements, browser: string, name: string): BrowserFloor {
  const { state, known_floor, requirements } = replay(certain, browser);
  const possible = replay(all, browser);
  const blockers = requirements.filter(({ from }) => !from);
  const dated = newestFirst(requirements.filter(({ from }) => from));
  const isBeyond = ({ ref, from }: RequirementSupport): boolean =>
    from
      ? compareVersions(from, known_floor ?? '0') > 0
      : !blockers.some((blocker) => blocker.ref === ref);
  const doubts = newestFirst(possible.requirements.filter(isBeyond));
  const needOf = ({ ref, from, partial }: RequirementSupport): FeatureNeed => ({
    ref,
    from: releaseIn(browser, from),
    ...(partial && { partlyFrom: partial.from, note: partial.note }),
    floorWithout: releaseIn(browser, dated.find((other) => other.ref !== ref)?.from),
  });
  return {
    browser,
    name,
    state,
    floor: releaseIn(browser, known_floor),
    possibleFloor: releaseIn(browser, newestVersion([known_floor, possible.known_floor])),
    blockers: blockers.map(needOf),
    leaders: dated.slice(0, MAX_LEADERS).map(needOf),
    possible: [
      ...doubts.filter(({ from }) => from).slice(0, MAX_LEADERS),
      ...doubts.filter(({ from }) => !from),
    ].map(needOf),
  };
}

export function reportFloors(findings: ScanFindings): FloorReport {
  const all = buildLock(installedBcd(), findings).requirements;
  const requirements = { all, certain: certainOf(all) };
  const browsers = listBrowsers().map(({ browser, name }) => floorOf(requirements, browser, name));
  const needs = browsers.flatMap(({ blockers, leaders, possible }) => [
    blockers,
    leaders,
    possible,
  ]);
  const named = new Set(needs.flat().map(({ ref }) => ref));
  const features = findings.findings.filter(({ ref }) => named.has(ref)).map(describeFeature);
  return {
    browsers,
    features: Object.fromEntries(features.map((feature) => [feature.ref, feature])),
    findings: findings.findings.length,
    guarded: findings.guarded.map(describeFeature),
    unsettled: findings.unsettled.map(describeFeature),
    scanned: findings.scanned,
    skipped: findings.skipped,
    dataVersion: installedBcd().__meta?.version ?? null,
  };
}
