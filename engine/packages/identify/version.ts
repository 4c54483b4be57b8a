import semver from 'semver';
import { hashWord } from './landmarks.ts';
import type { Unit } from './outline.ts';
import type { Signature } from './signature-file.ts';

export interface StatedVersion {
  readonly version: string;
  /** It stands beside a word that the library's own version string does. */
  readonly isInPlace: boolean;
}

export function versionIn(word: string): string | undefined {
  const [, release, suffix = ''] = /^v?(\d{1,3}\.\d{1,3}\.\d{1,3})(-[\w.-]+)?$/.exec(word) ?? [];
  if (!release) return undefined;
  // React's stable builds call themselves `18.3.1-next-<commit>`.
  return semver.valid(release + (suffix.startsWith('-next-') ? '' : suffix)) ?? undefined;
}

// "100" is also the first version of GLSL.
const REVISION = /^(?!100)[1-9]\d\d$/;

/** The strings that could be a library's version: in its own units, or else in all of the file's. */
export function statedVersions(
  own: readonly Unit[],
  all: readonly Unit[],
  { versionPlaces, revisionAfter }: Signature,
): StatedVersion[] {
  const stated: StatedVersion[] = [];
  const isOwn = new Set(own);
  const scanned = revisionAfter ? all : versionPlaces ? own : [];
  for (const [place, unit] of scanned.entries()) {
    unit.words.forEach((word, index, words) => {
      if (revisionAfter) {
        const isInPlace = revisionAfter.includes(words[index - 1] ?? '');
        // The constant opens the library, and nothing else in it may use it.
        const isConstant =
          words.length === 1 && all.slice(place, place + 3).some((one) => isOwn.has(one));
        if (REVISION.test(word) && (isConstant || (isInPlace && isNamed(unit, words[index - 1]))))
          stated.push({ version: `0.${word}.0`, isInPlace });
        return;
      }
      const version = versionIn(word);
      if (!version) return;
      const [before, after] = [hashWord(words[index - 1] ?? ''), hashWord(words[index + 1] ?? '')];
      const isInPlace = !!versionPlaces?.some((place) => place[0] === before && place[1] === after);
      stated.push({ version, isInPlace });
    });
  }
  return stated;

  /** An app may have a `revision` too, but hardly a `__THREE__`. */
  function isNamed(unit: Unit, word = ''): boolean {
    return isOwn.has(unit) || word.startsWith('__');
  }
}

export interface Fit {
  /** The place among the sampled versions of the newest that holds most of the prints. */
  readonly closest: number;
  /** The versions between the nearest sampled ones that fit worse. */
  readonly range: string;
}

/** A version is ruled out when it lacks this share of what the best one holds, and two prints. */
const WORSE_SHARE = 0.01;

export function fitOf({ versions }: Signature, flags: Iterable<number>): Fit {
  const counts = versions.map(() => 0);
  for (const bits of flags) counts.forEach((_count, bit) => (counts[bit]! += (bits >> bit) & 1));
  const best = Math.max(...counts);
  const fits = (count: number): boolean => best - count < Math.max(2, WORSE_SHARE * best);
  const [below, above] = [counts.findIndex(fits) - 1, counts.findLastIndex(fits) + 1];
  const bounds = [
    versions[below] && `>${versions[below]}`,
    versions[above] && `<${versions[above]}`,
  ];
  return { closest: counts.lastIndexOf(best), range: bounds.filter(Boolean).join(' ') || '*' };
}

/**
 * The one stated version that agrees with the shape of the code, if there is just one.
 * Libraries also hold the versions of file formats, plug-ins and other libraries.
 */
export function chooseVersion(
  stated: readonly StatedVersion[],
  { versions }: Signature,
  { closest, range }: Fit,
): string | null {
  const { major } = new semver.SemVer(versions[closest] ?? '0.0.0');
  const inRange = (version: string): boolean =>
    semver.satisfies(version, range, { includePrerelease: true });
  const inPlace = stated.filter(
    ({ version, isInPlace }) =>
      isInPlace && (inRange(version) || Math.abs(semver.major(version) - major) <= 1),
  );
  const elsewhere = stated.filter(
    ({ version }) => inRange(version) && semver.major(version) === major,
  );
  const [only, ...others] = new Set(
    (inPlace.length > 0 ? inPlace : elsewhere).map(({ version }) => version),
  );
  return only && others.length === 0 ? only : null;
}
