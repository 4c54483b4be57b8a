import { type Bcd, type Feature, type Statement, ownValue } from './bcd.ts';
import { compareVersions, releaseOf } from './versions.ts';

/** A browser's support statements for a feature, with "mirror" followed upstream. */
export function statementsOf(
  bcd: Bcd,
  feature: Feature,
  browser: string,
  followed: readonly string[] = [],
): readonly Statement[] {
  const support = ownValue(feature.support, browser);
  if (support !== 'mirror') return [support ?? []].flat().filter(Boolean);
  const upstream = ownValue(bcd.browsers, browser)?.upstream;
  if (!upstream || followed.includes(upstream)) return [];
  return statementsOf(bcd, feature, upstream, [...followed, browser]).map((statement) => {
    const { version_added, version_removed, version_last: _upstreamOnly, ...rest } = statement;
    const mirror = (version: Statement['version_added']): Statement['version_added'] =>
      mirrorVersion(bcd, upstream, browser, version);
    return {
      ...rest,
      version_added: mirror(version_added),
      ...(version_removed ? { version_removed: mirror(version_removed) } : {}),
    };
  });
}

/** The first release of `browser` whose engine is as new as that of the upstream release. */
function mirrorVersion(
  bcd: Bcd,
  upstream: string,
  browser: string,
  version: Statement['version_added'],
): Statement['version_added'] {
  const release = releaseOf(version);
  if (!release) return version;
  const { engine, engine_version: needed } = bcd.browsers[upstream]?.releases?.[release] ?? {};
  if (!needed) return version;
  const match = Object.entries(bcd.browsers[browser]?.releases ?? {})
    .filter(([, own]) => own.engine === engine && own.engine_version !== undefined)
    .filter(([, own]) => compareVersions(own.engine_version as string, needed) >= 0)
    .map(([name]) => name)
    .sort(compareVersions)[0];
  if (!match) return version;
  return release === version ? match : `≤${match}`;
}

/** Under its standard name, and with no setting to change. */
export function isPlain({ prefix, alternative_name, flags }: Statement): boolean {
  return !prefix && !alternative_name && !flags?.length;
}
