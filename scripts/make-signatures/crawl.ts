// Samples the catalogue's packages, and then, wave by wave, the packages that they import.
import path from 'node:path';
import picomatch from 'picomatch';
import semver from 'semver';
import { MAX_VERSIONS } from '../../engine/packages/identify/signatures.ts';
import { PackageReader, type Request } from '../../engine/packages/sample/read.ts';
import type { Sample } from '../../engine/packages/sample/sign.ts';
import { listFiles } from '../../engine/support/files.ts';
import type { Library } from './catalogue.ts';
import { type Wanted, download } from './download.ts';

/** A dependency is sampled at no more major versions than this. */
const DEPENDENCY_VERSIONS = 4;

export interface Sampled {
  readonly library: Library;
  /** By the range that was asked for. */
  readonly samples: Map<string, Sample>;
  readonly dependencies: Set<string>;
}

interface Visit extends Wanted {
  readonly owner: Sampled;
  /** The sample that it is a part of. */
  readonly partOf?: Sample;
  readonly request?: Request;
}

interface Reading {
  readonly owner: Sampled;
  readonly sample: Sample;
  readonly reader: PackageReader;
}

/** The line of releases that a dependency's range starts in: `3` or `0.4`. */
function lineOf(range: unknown): string | undefined {
  const least = typeof range === 'string' && semver.validRange(range) && semver.minVersion(range);
  if (!least) return undefined;
  if (least.prerelease.length > 0) return range;
  if (least.version === '0.0.0') return 'latest';
  return least.major > 0 ? `${least.major}` : `0.${least.minor}`;
}

export function isPart({ parts }: Library, name: string): boolean {
  return !!parts && picomatch.isMatch(name, parts);
}

function visitFor(
  all: Map<string, Sampled>,
  catalogue: readonly Library[],
  { owner, sample, reader }: Reading,
  request: Request,
): Visit | undefined {
  const name = request.packageName;
  const { dependencies, peerDependencies } = reader.found.manifest;
  const wanted = dependencies?.[name] ?? peerDependencies?.[name];
  const range = lineOf(wanted);
  if (!range) return undefined;
  if (isPart(owner.library, name))
    return { name, range: String(wanted), owner, partOf: sample, request };
  const listed = catalogue.find(
    (one) => one.name === name || one.twins?.includes(name) || isPart(one, name),
  );
  // A peer that is not listed is mostly a build tool that a plug-in works with.
  if (!listed && !dependencies?.[name]) return undefined;
  if (!listed && !all.has(name)) {
    all.set(name, { library: { name, older: [] }, samples: new Map(), dependencies: new Set() });
  }
  const other = all.get(listed?.name ?? name) as Sampled;
  if (other !== owner) owner.dependencies.add(other.library.name);
  if (!listed) return { name, range, owner: other, request };
  // A twin in ES modules has the names that a CommonJS package lacks.
  const partOf = name.endsWith('-es') ? other.samples.get('latest') : undefined;
  return partOf && { name, range: 'latest', owner: other, partOf, request };
}

/** A package with more subpaths than this has one for each of its files. */
const MOST_SUBPATHS = 20;
const NOT_FOR_PAGES =
  /\*|\.json|\.css|server|node|ssr|rsc|static|native|experimental|unstable|test|mock|macro|babel|bundler|vite|webpack|plugin|compiler|cli\b|dev|debug|profiling|umd|cjs|min\b|dist|lib\b|src|types|locale|jsx|next|bin\b/;

function subpathsOf({ found }: PackageReader): string[] {
  const subpaths = Object.keys(found.manifest.exports ?? {}).filter(
    (key) => key.startsWith('./') && !NOT_FOR_PAGES.test(key),
  );
  return subpaths.length <= MOST_SUBPATHS ? subpaths.map((key) => key.slice(1)) : [];
}

async function enterListed(reader: PackageReader, { name, files }: Library): Promise<void> {
  for (const subpath of ['', ...subpathsOf(reader)]) reader.enter(name + subpath);
  const { root } = reader.found;
  const isListed = files && picomatch(files);
  for (const file of isListed ? await listFiles(root) : []) {
    if (isListed && isListed(file)) reader.enterFile(path.join(root, file));
  }
}

export async function crawl(catalogue: readonly Library[]): Promise<Sampled[]> {
  const all = new Map<string, Sampled>();
  const readings: Reading[] = [];
  let visits = catalogue.flatMap((library): Visit[] => {
    const { name, older } = library;
    if (older.length >= MAX_VERSIONS) throw new Error(`${name} lists too many versions.`);
    const owner = { library, samples: new Map(), dependencies: new Set<string>() };
    all.set(name, owner);
    return [...older, 'latest'].map((range) => ({ name, range, owner }));
  });
  while (visits.length > 0) {
    const packages = await download(visits);
    for (const [index, { name, range, owner, partOf, request }] of visits.entries()) {
      const found = packages[index];
      if (!found) continue;
      const samples = [...owner.samples.values()];
      const known = partOf ?? samples.find((one) => one.found.version === found.version);
      if (!known && request && new Set(samples).size >= DEPENDENCY_VERSIONS) continue;
      const sample = known ?? { found, readers: [] };
      if (!partOf) owner.samples.set(range, sample);
      let reader = sample.readers.find((one) => one.found.name === name);
      if (!reader) {
        const { skip } = owner.library;
        reader = new PackageReader(found, skip ? picomatch(skip) : undefined);
        // A part runs before the package that imports it.
        sample.readers.unshift(reader);
        readings.push({ owner, sample, reader });
      }
      const entry = request && reader.enter(request.specifier);
      if (!request) await enterListed(reader, owner.library);
      else if (entry) request.from.links.set(request.specifier, entry);
    }
    visits = readings.flatMap((reading) =>
      reading.reader.requests
        .splice(0)
        .flatMap((request) => visitFor(all, catalogue, reading, request) ?? []),
    );
  }
  return [...all.values()];
}
