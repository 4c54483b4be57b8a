import type { Selector, Support } from '../../../protocol/compat.ts';
import {
  type Bcd,
  type Statement,
  featureAt,
  ownValue,
  plainText,
  releaseDateOf,
} from '../data/bcd.ts';
import { statementsOf } from '../data/statements.ts';
import { compareVersions, newestVersion, releaseOf } from '../data/versions.ts';
import { isScanned } from './certain.ts';
import type { Requirement } from './requirements.ts';

const NO_RELEASE = {
  from: null,
  release_date: null,
  removed_in: null,
  removed_release_date: null,
  last_supported: null,
  monotonic: true,
} as const;

export function unknownSupport(reason: string, statement: Statement | null = null): Support {
  return { state: 'unknown', reason, ...NO_RELEASE, statement };
}

/** What the data, or a manual requirement's own table, says of one browser. */
export function supportOf(bcd: Bcd, requirement: Requirement, browser: string): Support {
  if (requirement.kind === 'manual') return manualSupport(ownValue(requirement.support, browser));
  const feature = featureAt(bcd, requirement.key);
  if (!feature) return unknownSupport('key-not-in-data');
  const statements = statementsOf(bcd, feature, browser);
  if (statements.length === 0) return unknownSupport('browser-not-in-data');
  const statement = statements.find((candidate) => passes(candidate, requirement.selector));
  const support = statement
    ? withReleases(bcd, browser, statement, interpret(statement))
    : unknownSupport('no-matching-statement');
  const selector = { ...requirement.selector, allow_partial_implementation: true };
  const partial =
    isScanned(requirement) &&
    partialBefore(
      support.from,
      statements.filter((candidate) => passes(candidate, selector)),
    );
  return partial ? { ...support, partial } : support;
}

/** The unbroken run of releases up to `full` that had the feature in part. */
function partialBefore(
  full: Support['from'],
  statements: readonly Statement[],
): Support['partial'] {
  let from = full ?? undefined;
  const notes = new Set<string>();
  const leadsUp = ({ version_added, version_removed }: Statement): boolean => {
    const added = releaseOf(version_added);
    const removed = releaseOf(version_removed);
    if (!added || !from) return !!added && !version_removed;
    return compareVersions(added, from) < 0 && compareVersions(removed ?? from, from) >= 0;
  };
  for (let earlier = statements.find(leadsUp); earlier; earlier = statements.find(leadsUp)) {
    from = releaseOf(earlier.version_added);
    for (const note of [earlier.notes ?? []].flat()) notes.add(plainText(note));
  }
  if (!from || from === full) return undefined;
  return { from, note: [...notes].join(' ') || 'The data does not say what is missing.' };
}

function passes(statement: Statement, selector: Selector): boolean {
  return (
    (statement.prefix ?? null) === selector.prefix &&
    (statement.alternative_name ?? null) === selector.alternative_name &&
    (selector.allow_flags || !statement.flags?.length) &&
    (selector.allow_partial_implementation || !statement.partial_implementation)
  );
}

function manualSupport(version: string | undefined): Support {
  if (version === undefined) return unknownSupport('manual-omits-browser');
  const statement = { version_added: version === 'false' ? false : version, manual: true };
  return { ...interpret(statement), reason: 'manual' };
}

function interpret(statement: Statement): Support {
  const { version_added: added, version_removed: removed } = statement;
  if (added === false)
    return { state: 'unsupported', reason: 'never-added', ...NO_RELEASE, statement };
  const from = releaseOf(added);
  if (!from) return unknownSupport(added === 'preview' ? 'preview' : 'version-unknown', statement);
  const isExact = from === added;
  return {
    state: isExact ? 'exact' : 'conservative',
    reason: isExact ? null : 'ranged-version',
    ...NO_RELEASE,
    from,
    removed_in: releaseOf(removed) ?? null,
    monotonic: !removed,
    statement,
  };
}

function withReleases(bcd: Bcd, browser: string, statement: Statement, support: Support): Support {
  const { from, removed_in: removed } = support;
  if (!from) return support;
  const dated = { ...support, release_date: releaseDateOf(bcd, browser, from) };
  if (!removed) return dated;
  const releases = Object.keys(bcd.browsers[browser]?.releases ?? {});
  const earlier = releases.filter((release) => compareVersions(release, removed) < 0);
  return {
    ...dated,
    removed_release_date: releaseDateOf(bcd, browser, removed),
    last_supported: releaseOf(statement.version_last) ?? newestVersion(earlier),
  };
}

export function isSupportedAt({ from, removed_in, monotonic }: Support, version: string): boolean {
  if (!from || compareVersions(version, from) < 0) return false;
  // A removal whose release is not known may have come at any time.
  return removed_in ? compareVersions(version, removed_in) < 0 : monotonic;
}
