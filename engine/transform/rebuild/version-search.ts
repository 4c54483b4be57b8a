import semver from 'semver';
import type { MappedPackage } from './pool.ts';

const MOST_DOWNLOADS = 12;

function linesOf(text: string): string[] {
  const lines = text.split('\n').map((line) => line.trim());
  return lines.filter((line) => line !== '' && !line.startsWith('//# sourceMappingURL='));
}

function likeness(a: readonly string[], b: readonly string[]): number {
  if (a.join('\n') === b.join('\n')) return 1;
  const [first, second] = [new Set(a), new Set(b)];
  const shared = [...first].filter((line) => second.has(line)).length;
  // One more in the divisor keeps the same lines in another order below 1.
  return shared / (first.size + second.size - shared + 1);
}

/** How like the maps' copies a package's files are, from 0 to 1. Only the same lines give 1. */
export function fitOf(
  { folder, files }: MappedPackage,
  read: (file: string) => Buffer | undefined,
): number {
  const fits = files.map(({ path, content }) => {
    const published = read(path.slice(folder.length + 1));
    return published ? likeness(linesOf(content), linesOf(published.toString())) : 0;
  });
  return fits.reduce((sum, fit) => sum + fit, 0) / files.length;
}

/** Picks the versions to try: the newest of each major while the fit grows, then by halving. */
export class VersionSearch {
  private readonly fits = new Map<string, number>();
  private readonly versions: readonly string[];
  private readonly hint: string | undefined;

  /** @param versions Oldest first. */
  constructor(versions: readonly string[], hint?: string) {
    this.versions = versions;
    this.hint = versions.find((version) => version === hint);
  }

  record(version: string, fit: number): void {
    this.fits.set(version, fit);
  }

  get best(): { version: string; fit: number } | undefined {
    const tried = [...this.fits].map(([version, fit]) => ({ version, fit }));
    return tried.sort((a, b) => b.fit - a.fit || semver.rcompare(a.version, b.version))[0];
  }

  next(): string | undefined {
    const { best, versions, fits, hint } = this;
    if (!best) return hint ?? versions.at(-1);
    if (best.fit === 1 || fits.size >= MOST_DOWNLOADS) return undefined;
    const untried = (direction: number, pastTies = false): string[] => {
      const gap: string[] = [];
      for (let at = versions.indexOf(best.version) + direction; ; at += direction) {
        const version = versions[at];
        if (version === undefined) return gap;
        if (!fits.has(version)) gap.push(version);
        // Versions that fit alike say nothing of the way to go, so the search looks past them.
        else if (!pastTies || gap.length > 0 || fits.get(version) !== best.fit) return gap;
      }
    };
    const [older, newer] = [untried(-1), untried(1)];
    const oldestTried = semver.sort([...fits.keys()])[0] as string;
    if (fits.get(oldestTried) === best.fit) {
      const olderMajor = versions.findLast(
        (version) => semver.lt(version, oldestTried) && !sameMajor(version, oldestTried),
      );
      if (olderMajor) return olderMajor;
    }
    const gaps = [older, newer].sort((a, b) => b.length - a.length);
    const within = gaps.map((gap) => gap.filter((version) => sameMajor(version, best.version)));
    const gap = [...within, ...gaps, untried(-1, true)].find(({ length }) => length > 0) ?? [];
    return gap[Math.floor((gap.length - 1) / 2)];
  }
}

function sameMajor(a: string, b: string): boolean {
  return semver.lt(a, b) ? semver.satisfies(b, `^${a}`) : semver.satisfies(a, `^${b}`);
}
