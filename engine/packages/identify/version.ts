import semver from 'semver';
import type { Span } from '../../code/edit.ts';
import { indexFrom } from '../../code/spans.ts';
import type { Landmarks } from './landmarks.ts';
import type { Signature } from './signatures.ts';

export interface StatedVersion {
  readonly version: string;
  /** It stands beside the landmarks that the library's own version string does. */
  readonly isInPlace: boolean;
}

/** A version string can come before the first sampled shingle, or after the last. */
const MARGIN = 40;

export function versionFromLiteral(
  word: string,
  { versionIsRevision }: Pick<Signature, 'versionIsRevision'>,
): string | undefined {
  // "100" is also the first version of GLSL.
  if (versionIsRevision) return /^(?!100)[1-9]\d{1,2}$/.test(word) ? `0.${word}.0` : undefined;
  const [, release, suffix = ''] = /^v?(\d{1,3}\.\d{1,3}\.\d{1,3})(-[\w.-]+)?$/.exec(word) ?? [];
  // React's stable builds call themselves `18.3.1-next-<commit>`.
  return semver.valid(release + (suffix.startsWith('-next-') ? '' : suffix)) ?? undefined;
}

/** The strings in or near `span` that could be the library's version. */
export function statedVersions(
  { words, offsets }: Landmarks,
  span: Span,
  signature: Signature,
): StatedVersion[] {
  const neighbours = signature.versionNeighbours;
  if (!neighbours) return [];
  const first = indexFrom(offsets, span.start);
  const last = indexFrom(offsets, span.end);
  const stated: StatedVersion[] = [];
  for (let index = Math.max(0, first - MARGIN); index < last + MARGIN; index++) {
    const version = versionFromLiteral(words[index] ?? '', signature);
    if (!version) continue;
    const beside = [words[index - 1], words[index + 1]].filter((word) =>
      neighbours.includes(word ?? ''),
    );
    const isInside = index >= first && index < last;
    if (beside.length === 2 || (isInside && beside.length === 1)) {
      stated.push({ version, isInPlace: true });
    } else if (isInside || (signature.versionIsRevision && index < first)) {
      stated.push({ version, isInPlace: false });
    }
  }
  return stated;
}

/** The place among the sampled versions of the one that holds most of `hits`. */
export function bestFit({ versions, flags }: Signature, hits: Iterable<number>): number {
  const counts = versions.map(() => 0);
  for (const hash of hits) {
    const bits = flags.get(hash) ?? 0;
    counts.forEach((count, bit) => (counts[bit] = count + ((bits >> bit) & 1)));
  }
  return counts.lastIndexOf(Math.max(...counts));
}

/**
 * The one stated version that agrees with the shape of the code, if there is just one.
 * Libraries also hold the versions of file formats, plug-ins and other libraries.
 */
export function chooseVersion(
  stated: readonly StatedVersion[],
  { versions }: Signature,
  fit: number,
): string | null {
  const closest = new semver.SemVer(versions[fit] ?? '0.0.0');
  const agrees = (version: string): boolean => {
    const { major, minor } = new semver.SemVer(version);
    if (closest.major === 0) return major === 0 && Math.abs(minor - closest.minor) <= 25;
    return Math.abs(major - closest.major) <= 1;
  };
  const plausible = stated.filter(({ version }) => agrees(version));
  const inPlace = plausible.filter(({ isInPlace }) => isInPlace);
  const elsewhere = plausible.filter(({ version }) => semver.major(version) === closest.major);
  const [only, ...others] = new Set(
    (inPlace.length > 0 ? inPlace : elsewhere).map((s) => s.version),
  );
  return only && others.length === 0 ? only : null;
}
