// Questions that the scanner asks of the installed data.
import { type Feature, type Statement, featureAt, installedBcd, releaseDateOf } from './bcd.ts';
import { isPlain, statementsOf } from './statements.ts';
import { compareVersions, releaseOf } from './versions.ts';

/** One browser for each engine. */
export const MAIN_BROWSERS = ['chrome', 'firefox', 'safari'] as const;

/** What all of those and Internet Explorer had by this date, code uses without a thought. */
const ANCIENT_DATE = '2012-12-31';
/** The end of the year in which Chrome came out. What they all had then is never a finding. */
const FIRST_DATE = '2008-12-31';
const NEVER = '9999';

/** Only for keys and names that are in the data, or the memory grows with the scanned code. */
export function remember<Value>(compute: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}

export function featureOf(key: string): Feature | undefined {
  return featureAt(installedBcd(), key);
}

/** The first of `keys` that the data has. */
export function firstKnown(...keys: string[]): string | undefined {
  return keys.find(featureOf);
}

export function parentKey(key: string): string {
  return key.slice(0, key.lastIndexOf('.'));
}

export function statementsFor(key: string, browser: string): readonly Statement[] {
  return statementsOf(installedBcd(), featureOf(key) ?? {}, browser);
}

function isCurrent({ version_added, version_removed }: Statement): boolean {
  return releaseOf(version_added) !== undefined && !version_removed;
}

/** The first release that has the feature at all, if only in part. Undefined if it lacks it now. */
export function firstReleaseOf(key: string, browser: string): string | undefined {
  const plain = statementsFor(key, browser).filter(isPlain);
  if (!plain.some(isCurrent)) return undefined;
  const releases = plain.flatMap(({ version_added }) => releaseOf(version_added) ?? []);
  return releases.sort(compareVersions)[0];
}

const firstReleases = remember((key) => MAIN_BROWSERS.map((id) => firstReleaseOf(key, id)));

export function currentStatement(key: string, browser: string): Statement | undefined {
  return statementsFor(key, browser).filter(isPlain).find(isCurrent);
}

/** True when some main browser had all of `part` while it had only some of `whole`. */
export function wasCompleteBefore(part: string, whole: string): boolean {
  // A keyword's data ignores prefixes, so it can seem older than its unprefixed property.
  return (
    comesWith(whole, part) &&
    MAIN_BROWSERS.some((browser) => {
      const [own, other] = [part, whole].map((key) =>
        releaseOf(currentStatement(key, browser)?.version_added),
      );
      return own && other && compareVersions(own, other) < 0;
    })
  );
}

/** The date by which all of `browsers` had the feature, if only in part. */
export function availableSince(key: string, browsers: readonly string[] = MAIN_BROWSERS): string {
  const dates = browsers.map((browser) => {
    const release = firstReleaseOf(key, browser);
    return (release && releaseDateOf(installedBcd(), browser, release)) ?? NEVER;
  });
  return dates.sort().at(-1) ?? NEVER;
}

export const isAncient = remember((key) => {
  // The data often knows only that Internet Explorer had a feature by its last release.
  const isUndatedInIe = String(currentStatement(key, 'ie')?.version_added).startsWith('≤');
  return (
    availableSince(key, isUndatedInIe ? MAIN_BROWSERS : [...MAIN_BROWSERS, 'ie']) <= ANCIENT_DATE
  );
});

function completedOn(key: string, browser: string): string {
  const release = releaseOf(currentStatement(key, browser)?.version_added);
  return (release && releaseDateOf(installedBcd(), browser, release)) ?? NEVER;
}

/**
 * An ancient feature matters to the oldest targets. It is left out where the data does not date it
 * in Internet Explorer, where a detail was mended much later, as with `outline`, or where a browser
 * for phones does without it, as with `cursor`.
 */
const asksSomething = remember((key) => {
  if (!isAncient(key)) return true;
  const pageBrowsers = Object.entries(installedBcd().browsers).filter(
    ([, { type }]) => type !== 'server',
  );
  return (
    availableSince(key, [...MAIN_BROWSERS, 'ie']) > FIRST_DATE &&
    !String(currentStatement(key, 'ie')?.version_added).startsWith('≤') &&
    MAIN_BROWSERS.every((id) => completedOn(key, id) <= ANCIENT_DATE) &&
    pageBrowsers.every(([id]) => currentStatement(key, id))
  );
});

export function isWorthReporting(key: string | undefined): key is string {
  return key !== undefined && featureOf(key) !== undefined && asksSomething(key);
}

export function enginesWith(key: string): number {
  return firstReleases(key).filter(Boolean).length;
}

export function isEverywhere(key: string): boolean {
  return enginesWith(key) === MAIN_BROWSERS.length;
}

export function isNowhere(key: string): boolean {
  return enginesWith(key) === 0;
}

/** True when each main browser that has `known` is sure to have `key` as well. */
export function comesWith(key: string, known: string): boolean {
  const releases = firstReleases(key);
  return firstReleases(known).every((release, index) => {
    const own = releases[index];
    return !release || (own !== undefined && compareVersions(own, release) <= 0);
  });
}

/** True when the data files both under one feature of the web platform. */
export function shareTag(first: string, second: string): boolean {
  const tags = featureOf(second)?.tags ?? [];
  return featureOf(first)?.tags?.some((tag) => tags.includes(tag)) ?? false;
}
