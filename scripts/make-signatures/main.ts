// node --max-old-space-size=8000 scripts/make-signatures/main.ts: rebuilds the shipped signatures.
import semver from 'semver';
import { encodeSignatures } from '../../engine/packages/identify/signature-file.ts';
import { SIGNATURES_FILE } from '../../engine/packages/identify/signatures.ts';
import { type Sample, countPrints, sign } from '../../engine/packages/sample/sign.ts';
import { writeAtomic } from '../../engine/support/files.ts';
import { memoize } from '../../engine/support/memo.ts';
import { CATALOGUE } from './catalogue.ts';
import { type Sampled, crawl, isPart } from './crawl.ts';

/** A print that more packages have than this is an idiom. Up to here it may be a copy. */
const MOST_OWNERS = 4;
const BROTLI_QUALITY = 9;

function samplesOf({ samples }: Sampled): Sample[] {
  return [...new Set(samples.values())].sort((a, b) =>
    semver.compare(a.found.version, b.found.version),
  );
}

const all = (await crawl(CATALOGUE)).filter(({ samples }) => samples.size > 0);
const printsOf = new Map(
  all.map((sampled) => {
    const prints = samplesOf(sampled).flatMap((sample) => [...countPrints(sample).keys()]);
    return [sampled, new Set(prints)] as const;
  }),
);
// By the high bits of a print, which is exact enough and needs far less memory than a map.
const owners = new Uint8ClampedArray(2 ** 28);
for (const prints of printsOf.values()) for (const hash of prints) owners[hash >>> 4]!++;

/** The sampled packages that a package is built with. Its files may hold copies of them. */
const ingredientsOf = memoize((sampled: Sampled): Sampled[] => {
  const names = new Set(
    samplesOf(sampled).flatMap(({ found: { manifest } }) =>
      Object.keys({
        ...manifest.dependencies,
        ...manifest.peerDependencies,
        ...manifest.devDependencies,
      }),
    ),
  );
  const isNamed = ({ library }: Sampled): boolean =>
    names.has(library.name) ||
    (!!library.parts && [...names].some((name) => isPart(library, name)));
  return all.filter((other) => other !== sampled && isNamed(other));
});

function borrowedBy(sampled: Sampled): (hash: number) => boolean {
  const lenders = ingredientsOf(sampled).filter((other) => !ingredientsOf(other).includes(sampled));
  return (hash) => {
    const count = owners[hash >>> 4] ?? 0;
    return (
      count > MOST_OWNERS || (count > 1 && lenders.some((one) => printsOf.get(one)?.has(hash)))
    );
  };
}

const signatures = all.flatMap((sampled) => {
  const { older: _older, files: _files, skip: _skip, parts: _parts, ...facts } = sampled.library;
  const dependencies = sampled.dependencies.size > 0 ? [...sampled.dependencies].sort() : undefined;
  const signature = sign({ ...facts, dependencies }, samplesOf(sampled), borrowedBy(sampled));
  const { name, versions, prints, sketches } = signature;
  console.error(`${name} ${versions.join(' ')}: ${prints.length} prints, ${sketches.length} bytes`);
  return prints.length > 0 || CATALOGUE.includes(sampled.library) ? [signature] : [];
});
await writeAtomic(SIGNATURES_FILE, encodeSignatures(signatures, BROTLI_QUALITY));
