import type { Span } from '../../code/edit.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { firstWhere, indexFrom, totalLength } from '../../code/spans.ts';
import { sha256 } from '../../support/hash.ts';
import { memoize } from '../../support/memo.ts';
import { countOf } from '../../support/text.ts';
import { type Evidence, weighUnits } from './evidence.ts';
import { type Unit, outlineOf } from './outline.ts';
import { findOwners } from './owners.ts';
import { UNNAMED } from './prebuilt.ts';
import type { Signature } from './signature-file.ts';
import { TELLING, loadSignatures } from './signatures.ts';
import { type StatedVersion, chooseVersion, fitOf, statedVersions } from './version.ts';

/** What one file shows of one library. */
export interface Sighting {
  readonly signature: Signature;
  readonly spans: readonly Span[];
  /** The flags of the signature's prints that were found, by print. */
  readonly hits: ReadonlyMap<number, number>;
  /** How many characters lie in units that have such a print. */
  readonly proven: number;
  readonly stated: readonly StatedVersion[];
}

export interface Judgement {
  readonly version: string | null;
  readonly closestVersion: string;
  readonly versionRange: string;
  readonly confidence: number;
  readonly evidence: readonly string[];
}

interface OwnedSpan extends Span {
  readonly signature: Signature;
}

/** Sorted and disjoint. Neighbours of one library are joined, with the commas between them. */
function spansOf(units: readonly Unit[], owners: ReadonlyMap<Unit, Signature>): OwnedSpan[] {
  const spans: { signature: Signature; start: number; end: number }[] = [];
  let previous: Signature | undefined;
  const add = (signature: Signature | undefined, start: number, end: number): void => {
    const last = spans.at(-1);
    if (last && signature && signature === previous) last.end = end;
    else if (signature) spans.push({ signature, start, end });
    previous = signature;
  };
  const visit = (unit: Unit): void => {
    const signature = owners.get(unit);
    const { start, end, inner } = unit;
    add(signature, start, inner[0]?.start ?? end);
    inner.forEach(visit);
    if (inner.length > 0) add(signature, inner.at(-1)?.end ?? start, end);
  };
  const nested = new Set(units.flatMap(({ inner }) => inner));
  units.filter((unit) => !nested.has(unit)).forEach(visit);
  return spans;
}

const attributorFor = memoize((signatures: readonly Signature[]) =>
  memoize((source: ParsedSource) => {
    const evidence = weighUnits(outlineOf(source).units, signatures);
    return { evidence, owners: findOwners(evidence) };
  }),
);

/** The library of each unit that has one. */
export function ownersIn(
  source: ParsedSource,
  signatures = loadSignatures(),
): ReadonlyMap<Unit, Signature> {
  return attributorFor(signatures)(source).owners;
}

function scan(source: ParsedSource, signatures: readonly Signature[]): Sighting[] {
  const { units } = outlineOf(source);
  const { evidence, owners } = attributorFor(signatures)(source);
  const members = Map.groupBy(evidence, ({ unit }) => owners.get(unit));
  const bySignature = Map.groupBy(spansOf(units, owners), ({ signature }) => signature);
  return [...bySignature].map(([signature, spans]): Sighting => {
    const own: readonly Evidence[] = members.get(signature) ?? [];
    const hits = own.flatMap((member) => member.hits.filter((hit) => hit.signature === signature));
    const proven = own.filter(({ weights, unit }) => weights.has(signature) && !unit.inner.length);
    return {
      signature,
      spans: spans.map(({ start, end }) => ({ start, end })),
      hits: new Map(hits.map(({ hash, flags }) => [hash, flags])),
      proven: totalLength(proven.map(({ unit }) => unit)),
      stated: statedVersions(
        own.map(({ unit }) => unit),
        units,
        signature,
      ),
    };
  });
}

const MOST_REMEMBERED = 4096;
const rememberedFor = memoize((_signatures: readonly Signature[]) => new Map<string, Sighting[]>());

/** What an earlier scan of the same text found. It saves the parse. */
export function recallLibraries(
  text: string,
  signatures = loadSignatures(),
): Sighting[] | undefined {
  return rememberedFor(signatures).get(sha256(text));
}

/** The libraries in a file. No two overlap. */
export function librariesIn(source: ParsedSource, signatures = loadSignatures()): Sighting[] {
  const remembered = rememberedFor(signatures);
  const key = sha256(source.text);
  const sightings = remembered.get(key) ?? scan(source, signatures);
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  remembered.set(key, sightings);
  return sightings;
}

/** With this many telling prints, a library is as likely there as not. */
const EVEN_ODDS = 3;

const NO_SIGNATURE: Judgement = {
  version: null,
  closestVersion: '',
  versionRange: '*',
  confidence: 0.5,
  evidence: ['this code had been built to UMD or CommonJS before it was bundled, unlike the app’s'],
};

/** Weighs all the sightings of one library in an app. */
export function judge(signature: Signature, sightings: readonly Sighting[]): Judgement {
  if (signature === UNNAMED) return NO_SIGNATURE;
  const flags = [...new Map(sightings.flatMap(({ hits }) => [...hits])).values()];
  const telling = flags.filter((bits) => bits & TELLING).length;
  const size = totalLength(sightings.flatMap(({ spans }) => spans));
  const provenShare = sightings.reduce((sum, { proven }) => sum + proven, 0) / Math.max(1, size);
  const fit = fitOf(signature, flags);
  const closestVersion = signature.versions[fit.closest] ?? '';
  const stated = sightings.flatMap((sighting) => sighting.stated);
  const version = chooseVersion(stated, signature, fit);
  const evidence = [
    `${countOf(flags.length, 'run')} of property names and strings are in the signature of ${signature.name}`,
    `${Math.round(provenShare * 100)}% of its code has such a run, and the rest is used by that or lies within it`,
    `closest in shape to ${closestVersion}`,
    ...(version ? [`the code states its version as ${version}`] : []),
  ];
  const sureness = (1 - 2 ** (-telling / EVEN_ODDS)) * Math.min(1, provenShare + 0.4);
  const confidence = Math.round(100 * sureness) / 100;
  return { version, closestVersion, versionRange: fit.range, confidence, evidence };
}

/**
 * Scans a file once, and then tells which package, if any, each node of it belongs to:
 * a statement, say, or a module of a bundler's table. A node with any of the app's code has none.
 */
export function packageFinder(
  source: ParsedSource,
  signatures = loadSignatures(),
): (span: Span) => string | undefined {
  const owners = ownersIn(source, signatures);
  const leaves = outlineOf(source).units.filter(({ inner }) => inner.length === 0);
  return ({ start, end }) => {
    const sizes = new Map<Signature | undefined, number>();
    const from = firstWhere(leaves, (unit) => unit.end > start);
    for (const unit of leaves.slice(from, indexFrom(leaves, end))) {
      const owner = owners.get(unit);
      sizes.set(owner, (sizes.get(owner) ?? 0) + unit.end - unit.start);
    }
    return sizes.has(undefined) ? undefined : [...sizes].sort((a, b) => b[1] - a[1])[0]?.[0]?.name;
  };
}
