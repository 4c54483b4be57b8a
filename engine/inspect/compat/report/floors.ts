import type {
  BrowserFloor,
  CompatLock,
  FeatureNeed,
  FloorReport,
  Release,
  RequirementSupport,
  ScanFindings,
} from '../../../protocol/compat.ts';
import { installedBcd, releaseDateOf } from '../data/bcd.ts';
import { MAIN_BROWSERS, firstReleaseOf } from '../data/catalog.ts';
import { compareVersions } from '../data/versions.ts';
import { buildLock } from '../lock/generate.ts';
import { allRequirements, replay } from '../lock/summary.ts';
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

function floorOf(lock: CompatLock, browser: string, name: string): BrowserFloor {
  const locked = allRequirements(lock);
  const { state, known_floor, requirements } = replay(locked, browser);
  const dated = requirements
    .filter(({ from }) => from)
    .sort((a, b) => compareVersions(b.from as string, a.from as string));
  const needOf = (support: RequirementSupport): FeatureNeed => {
    const { ref, from } = support;
    const requirement = locked.find((candidate) => candidate.ref === ref);
    const first = requirement?.kind === 'bcd' && firstReleaseOf(requirement.key, browser);
    return {
      ref,
      from: releaseIn(browser, from),
      ...(first && from && compareVersions(first, from) < 0 && { partlyFrom: first }),
      floorWithout: releaseIn(browser, dated.find((other) => other !== support)?.from),
    };
  };
  return {
    browser,
    name,
    state,
    floor: releaseIn(browser, known_floor),
    blockers: requirements.filter(({ from }) => !from).map(needOf),
    leaders: dated.slice(0, MAX_LEADERS).map(needOf),
  };
}

export function reportFloors(findings: ScanFindings): FloorReport {
  const lock = buildLock(installedBcd(), findings);
  const browsers = listBrowsers().map(({ browser, name }) => floorOf(lock, browser, name));
  const named = new Set(
    browsers.flatMap(({ blockers, leaders }) => [...blockers, ...leaders].map(({ ref }) => ref)),
  );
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
