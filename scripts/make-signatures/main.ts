// node --max-old-space-size=12000 scripts/make-signatures/main.ts: rebuilds the shipped signatures.
import semver from 'semver';
import { encodeSignatures } from '../../engine/packages/identify/signature-file.ts';
import { SIGNATURES_FILE } from '../../engine/packages/identify/signatures.ts';
import {
  type Sample,
  type Sampling,
  countPrints,
  sign,
} from '../../engine/packages/sample/sign.ts';
import { writeAtomic } from '../../engine/support/files.ts';
import { memoize } from '../../engine/support/memo.ts';
import { CATALOGUE } from './catalogue.ts';
import { type Sampled, crawl, isPart } from './crawl.ts';

/** A print that more packages have than this is an idiom. Up to here it may be a copy. */
const MOST_OWNERS = 4;
const MOST_COPIES = 16;
const TINY = 30;
const DEPENDENCY_THINNING = 1.8;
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
const holders = new Uint8ClampedArray(2 ** 28);
for (const prints of printsOf.values()) for (const hash of prints) holders[hash >>> 4]!++;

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

const copied = all.filter(({ library }) => library.isCopied);

const borrowedBy = memoize((sampled: Sampled): Set<number> => {
  const lenders = [
    ...ingredientsOf(sampled).filter((other) => !ingredientsOf(other).includes(sampled)),
    ...(sampled.library.isCopied ? [] : copied),
  ];
  const isBorrowed = (hash: number): boolean =>
    (holders[hash >>> 4] ?? 0) > 1 && lenders.some((one) => printsOf.get(one)?.has(hash));
  return new Set([...(printsOf.get(sampled) ?? [])].filter(isBorrowed));
});

// However often a package is copied, its prints stay its own.
const owners = holders.slice();
for (const sampled of all) for (const hash of borrowedBy(sampled)) owners[hash >>> 4]!--;

function samplingOf(sampled: Sampled): Sampling {
  const isTiny = (printsOf.get(sampled)?.size ?? 0) <= TINY;
  const [counts, most] = sampled.library.isCopied
    ? [holders, isTiny ? Infinity : MOST_COPIES]
    : [owners, MOST_OWNERS];
  return {
    isCommon: (hash) => (counts[hash >>> 4] ?? 0) > most,
    isBorrowed: (hash) => borrowedBy(sampled).has(hash),
    // A dependency is also found by being used.
    thinning: CATALOGUE.includes(sampled.library) ? 1 : DEPENDENCY_THINNING,
  };
}

const signatures = all.flatMap((sampled) => {
  const {
    older: _older,
    files: _files,
    skip: _skip,
    parts: _parts,
    isCopied: _isCopied,
    ...facts
  } = sampled.library;
  const dependencies = sampled.dependencies.size > 0 ? [...sampled.dependencies].sort() : undefined;
  const signature = sign({ ...facts, dependencies }, samplesOf(sampled), samplingOf(sampled));
  const { name, versions, prints, sketches } = signature;
  console.error(`${name} ${versions.join(' ')}: ${prints.length} prints, ${sketches.length} bytes`);
  return prints.length > 0 || CATALOGUE.includes(sampled.library) ? [signature] : [];
});
await writeAtomic(SIGNATURES_FILE, encodeSignatures(signatures, BROTLI_QUALITY));
