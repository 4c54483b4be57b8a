// What a source map says of code that has been rewritten since, so that its places no longer fit.
import { AnyMap, type SectionedSourceMapInput, decodedMappings } from '@jridgewell/trace-mapping';
import { indexFrom } from '../../code/spans.ts';
import type { Job } from '../../protocol/operation.ts';
import { type RecoveryContext, readDonorFile, scanDonor } from '../../inspect/recover/donor.ts';
import { type DonorMap, discoverMaps } from '../../inspect/recover/maps/discover.ts';
import type { MapSource } from '../../inspect/recover/maps/parse.ts';
import { nameSource } from '../../inspect/recover/maps/source-names.ts';
import { decodeText } from '../../support/text.ts';
import type { Span } from '../../code/edit.ts';
import { type ParsedSource, tryParse } from '../../code/parse.ts';
import { lineIndexOf } from '../../code/positions.ts';
import { type Landmarks, landmarksOf, shinglesOf } from '../../packages/identify/landmarks.ts';
import { type Workspace, donorRoot } from '../../workspace/layout.ts';
import type { Origin } from './file-namer.ts';

/** A map made for other code starts a mapping at hardly any of the bundle's landmarks. */
export const LEAST_FIT = 0.4;
/** Code with more of the app's own in it than this is never a library's. */
const OWN_SHARE = 0.05;
/** A namespace with fewer of a map's sources than this is not the app's. */
const CHAINED_SHARE = 0.1;

/** Undefined for what a bundler made up. */
export function originOf(source: MapSource): Origin | undefined {
  const { kind, path } = nameSource(source);
  if (kind === 'generated' || path === '') return undefined;
  if (kind === 'authored') return { path };
  const inPackage = path.split(/(?:^|\/)(?:node_modules|bower_components|~)\//).at(-1) ?? path;
  const segments = inPackage.split('/');
  const length = inPackage.startsWith('@') ? 2 : 1;
  const packageName = segments.slice(0, length).join('/');
  return { packageName, path: segments.slice(length).join('/') || undefined };
}

/** A library's own map may be chained into the app's. It brings its own loader and namespace. */
export function originsOf(sources: readonly MapSource[]): (Origin | undefined)[] {
  const namespaces = sources.map(
    ({ name }) => /^webpack:\/\/((@[\w.-]+\/)?\w[\w.-]*)\//.exec(name ?? '')?.[1],
  );
  const isChained = (namespace: string | undefined): boolean =>
    namespaces.filter((other) => other === namespace).length < CHAINED_SHARE * sources.length;
  const chained = new Set(
    namespaces.filter(
      (one, index) => /\/webpack\/bootstrap/.test(sources[index]?.name ?? '') && isChained(one),
    ),
  );
  return sources.map((source, index) => {
    const origin = originOf(source);
    const namespace = namespaces[index];
    if (!origin || origin.packageName || !namespace || !chained.has(namespace)) return origin;
    return { ...origin, packageName: namespace.toLowerCase() };
  });
}

function elect(votes: readonly (Origin | undefined)[]): Origin | undefined {
  const cast = votes.filter((vote) => vote !== undefined);
  const own = cast.filter(({ packageName }) => !packageName);
  const counts = new Map<Origin, number>();
  for (const vote of own.length > OWN_SHARE * cast.length ? own : cast) {
    counts.set(vote, (counts.get(vote) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The index of each run of landmarks that occurs once, by its hash. Others are -1. */
function uniqueRuns(landmarks: Landmarks): Map<number, number> {
  const { hashes, ends } = shinglesOf(landmarks);
  const places = new Map<number, number>();
  hashes.forEach((hash, index) => places.set(hash, places.has(hash) ? -1 : (ends[index] ?? -1)));
  return places;
}

/** For each landmark of `now`, its index in `before`, or -1. */
function align(now: Landmarks, before: Landmarks): Int32Array {
  const matches = new Int32Array(now.words.length).fill(-1);
  const match = (index: number, other: number): void => {
    if (matches[index] === -1 && now.words[index] === before.words[other]) matches[index] = other;
  };
  const earlier = uniqueRuns(before);
  for (const [hash, index] of uniqueRuns(now)) match(index, earlier.get(hash) ?? -1);
  const extend = (index: number, step: number): void => {
    const known = matches[index] ?? -1;
    if (known >= 0) match(index + step, known + step);
  };
  for (let index = 0; index < matches.length; index++) extend(index, 1);
  for (let index = matches.length - 1; index > 0; index--) extend(index, -1);
  return matches;
}

export class Origins {
  readonly donor: ParsedSource;
  readonly fits: boolean;
  readonly #landmarks: Landmarks;
  /** Where the donor passes from one source to another, and to which. */
  readonly #starts: number[] = [];
  readonly #sources: (Origin | undefined)[] = [];

  constructor(donor: ParsedSource, map: DonorMap) {
    this.donor = donor;
    this.#landmarks = landmarksOf(donor.program);
    const origins = originsOf(map.sources);
    const lines = lineIndexOf(donor.text);
    const isMapped = new Uint8Array(donor.text.length);
    const trace = new AnyMap(map.data as SectionedSourceMapInput);
    decodedMappings(trace).forEach((segments, line) => {
      for (const [column, source] of segments) {
        const offset = lines.offsetAt({ line: line + 1, column: column + 1 });
        const origin = origins[source ?? -1];
        isMapped[offset] = 1;
        if (origin === this.#sources.at(-1)) continue;
        this.#starts.push(offset);
        this.#sources.push(origin);
      }
    });
    const { offsets } = this.#landmarks;
    // Some tools map a member from its dot, or only from the start of its expression.
    const hits = offsets.filter((offset) => isMapped[offset] || isMapped[offset - 1]).length;
    this.fits = trace.sources.length === origins.length && hits >= LEAST_FIT * offsets.length;
  }

  /** The origin of a range of the donor's text. */
  inDonor({ start, end }: Span): Origin | undefined {
    const inside = this.#between(start, end);
    // Of modules that were joined into one, the one that imports the others comes last.
    return inside.findLast((origin) => origin && !origin.packageName) ?? elect(inside);
  }

  /** Gives the origin of any range of a later version of the bundle. */
  finderFor({ program }: ParsedSource): (span: Span) => Origin | undefined {
    const now = landmarksOf(program);
    const pairs = [...align(now, this.#landmarks).entries()].filter(([, other]) => other >= 0);
    const places = pairs.map(([index]) => now.offsets[index] ?? 0);
    const donorPlaces = pairs.map(([, other]) => this.#landmarks.offsets[other] ?? 0);
    return ({ start, end }) => {
      const from = indexFrom(places, start);
      const to = indexFrom(places, end);
      if (to > from) return elect(donorPlaces.slice(from, to).map((place) => this.#at(place)));
      // With no landmark of its own, code is a library's only if all around it is.
      const [before = 0, after] = [donorPlaces[from - 1], donorPlaces[from]];
      if (after === undefined || after < before) return undefined;
      const around = [this.#at(before), ...this.#between(before, after + 1)];
      return around.every((origin) => !origin || origin.packageName) ? around.at(-1) : undefined;
    };
  }

  #at(offset: number): Origin | undefined {
    return this.#sources[indexFrom(this.#starts, offset + 1) - 1];
  }

  #between(start: number, end: number): (Origin | undefined)[] {
    const starts = this.#starts;
    return this.#sources.slice(indexFrom(starts, start), indexFrom(starts, end));
  }
}

/** Reads the donor's maps when they are first asked for. */
export function originReader(
  workspace: Workspace,
  job: Job,
): (url: string) => Promise<Origins | undefined> {
  let found: { donor: RecoveryContext; maps: DonorMap[] } | undefined;
  return async (url) => {
    if (!found) {
      const donor = await scanDonor(donorRoot(workspace), job);
      found = { donor, maps: await discoverMaps(donor) };
    }
    const map = found.maps.find(
      ({ status, bundles }) => status === 'valid' && bundles.includes(url),
    );
    if (!map?.data) return undefined;
    const parsed = tryParse(url, decodeText(await readDonorFile(found.donor, url)).text);
    const origins = parsed.ok ? new Origins(parsed.source, map) : undefined;
    return origins?.fits ? origins : undefined;
  };
}
