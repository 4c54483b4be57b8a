// Makes a package's signature from some of its versions. It holds hashes and names, and no code.
import { createRequire } from 'node:module';
import { hashWord } from '../identify/landmarks.ts';
import type { Unit } from '../identify/outline.ts';
import { forEachRun, wholePrintOf } from '../identify/prints.ts';
import type { Signature, Traits } from '../identify/signature-file.ts';
import { TELLING } from '../identify/signatures.ts';
import { type Sketch, packSketches } from '../identify/sketches.ts';
import { versionIn } from '../identify/version.ts';
import { type InstalledPackage, licenceOf } from '../resolve.ts';
import { sketchExports } from './exports.ts';
import type { PackageReader } from './read.ts';

/** One version of a package: its reader, and those of the packages that count as its parts. */
export interface Sample {
  readonly found: InstalledPackage;
  readonly readers: PackageReader[];
}

let platformWords: Set<string> | undefined;

/** Any code may use the names that JavaScript and the web platform define. */
export function isPlatformWord(word: string): boolean {
  if (!platformWords) {
    const load = createRequire(import.meta.url);
    const { api, javascript } = load('@mdn/browser-compat-data') as Record<string, object>;
    platformWords = new Set(['object', 'function', 'string', 'number', 'boolean', 'className']);
    const pending = [api, javascript];
    for (const group of pending) {
      for (const [key, inner] of Object.entries(group ?? {})) {
        if (key === '__compat') continue;
        platformWords.add(key.replace(/_(static|event)$/, ''));
        pending.push(inner as object);
      }
    }
  }
  return platformWords.has(word);
}

function unitsOf({ readers }: Sample): Unit[] {
  return readers.flatMap(({ modules }) => modules.flatMap(({ outline }) => outline.units));
}

/** How often a sample has each print. */
export function countPrints(sample: Sample): Map<number, number> {
  const counts = new Map<number, number>();
  const add = (hash: number): void => void counts.set(hash, (counts.get(hash) ?? 0) + 1);
  for (const unit of unitsOf(sample)) {
    forEachRun(unit, add);
    const whole = wholePrintOf(unit);
    if (whole !== undefined) add(whole);
  }
  return counts;
}

/** One run in so many is kept. The larger a library, the less each of its functions has to prove. */
function rateFor(prints: number, thinning: number): number {
  return Math.max(1, Math.min(20, (thinning * Math.sqrt(prints)) / 28));
}

/** A print that a library has more often than this is an idiom, which its users write too. */
const MOST_REPEATS = 3;
/** Up to this rate, the library is small enough for an app to take one function of it. */
const WHOLE_PRINT_RATE = 8;

/** A unit that has more of its runs from another package is a copy. */
const COPIED_SHARE = 0.5;

interface Choosing {
  readonly chosen: Map<number, number>;
  readonly rate: number;
  isUsable(hash: number): boolean;
  isBorrowed(hash: number): boolean;
}

/** Every function gets its share of prints, so that it can be found by itself. */
function choosePrints(unit: Unit, { chosen, rate, isUsable, isBorrowed }: Choosing): void {
  const isTelling = unit.words.map((word) => !isPlatformWord(word));
  const runs = new Map<number, number>();
  let [all, borrowed] = [0, 0];
  forEachRun(unit, (hash, end) => {
    all++;
    if (isBorrowed(hash)) borrowed++;
    const flag = isTelling.slice(Math.max(0, end - 3), end).includes(true) ? TELLING : 0;
    if (isUsable(hash)) runs.set(hash, flag);
  });
  // The rest of a copy differs only because it is of another release.
  if (borrowed > COPIED_SHARE * all) return;
  // What another version gave already comes first, as it costs nothing and has lasted.
  const rankOf = ([hash, flag]: [number, number]): number =>
    hash / 2 ** 32 + (flag ? 0 : 2) + (chosen.has(hash) ? 0 : 1);
  const ranked = [...runs].sort((a, b) => rankOf(a) - rankOf(b));
  const share = Math.max(Math.round(runs.size / rate), runs.size >= rate / 4 ? 1 : 0);
  for (const [hash, flag] of ranked.slice(0, share)) chosen.set(hash, flag);
  const whole = rate <= WHOLE_PRINT_RATE && unit.declares ? wholePrintOf(unit) : undefined;
  if (whole !== undefined && isUsable(whole))
    chosen.set(whole, isTelling.includes(true) || new Set(unit.words).size > 4 ? TELLING : 0);
}

function versionPlacesOf(samples: readonly Sample[]): [number, number][] {
  const places = new Map<string, [number, number]>();
  for (const sample of samples) {
    for (const { words } of unitsOf(sample)) {
      words.forEach((word, index) => {
        if (versionIn(word) !== sample.found.version) return;
        const [before, after] = [words[index - 1] ?? '', words[index + 1] ?? ''];
        places.set(`${before} ${after}`, [hashWord(before), hashWord(after)]);
      });
    }
  }
  return [...places.values()];
}

/** An older version's export is sketched only where the newer sketch would not fit it. */
function sketchesFor(name: string, samples: readonly Sample[]): Sketch[] {
  const sketches: Sketch[] = [];
  for (const { readers } of samples.toReversed()) {
    const earlier = Map.groupBy(sketches, (sketch) => sketch.name);
    const entries = readers.flatMap((reader) => [...reader.entries]);
    const modules = readers.flatMap((reader) => reader.modules);
    for (const { marks, ...sketch } of sketchExports(name, entries, modules)) {
      const fits = ({ own, size }: Sketch): boolean =>
        own.filter((mark) => marks.has(mark)).length >= 0.85 * own.length &&
        Math.abs(size - sketch.size) <= 0.2 * size;
      if (!earlier.get(sketch.name)?.some(fits)) sketches.push(sketch);
    }
  }
  return sketches;
}

export interface Signing extends Traits {
  readonly name: string;
  readonly dependencies?: string[];
}

export interface Sampling {
  /** True for a print that many packages have. */
  readonly isCommon?: (hash: number) => boolean;
  /** True for a print of another package, of which this one may hold a copy. */
  readonly isBorrowed: (hash: number) => boolean;
  /** How many times fewer prints than usual are kept of a large package. */
  readonly thinning?: number;
}

/** `samples` are oldest first. */
export function sign(
  facts: Signing,
  samples: readonly Sample[],
  { isCommon = () => false, isBorrowed, thinning = 1 }: Sampling,
): Signature {
  const counts = samples.map(countPrints);
  const rate = rateFor(Math.max(...counts.map(({ size }) => size)), thinning);
  const chosen = new Map<number, number>();
  samples.forEach((sample, index) => {
    const isUsable = (hash: number): boolean =>
      (counts[index]?.get(hash) ?? 0) <= MOST_REPEATS && !isCommon(hash) && !isBorrowed(hash);
    for (const unit of unitsOf(sample)) choosePrints(unit, { chosen, rate, isUsable, isBorrowed });
  });
  const prints = Uint32Array.from(chosen.keys()).sort();
  const flags = Uint8Array.from(prints, (hash) =>
    counts.reduce(
      (bits, held, bit) => bits | (Number(held.has(hash)) << bit),
      chosen.get(hash) ?? 0,
    ),
  );
  let [runs, kept] = [0, 0];
  for (const [hash, count] of counts.flatMap((held) => [...held])) {
    runs += count;
    if (chosen.has(hash)) kept += count;
  }
  const versionPlaces = versionPlacesOf(samples);
  const newest = samples.at(-1)?.readers.flatMap(({ entries }) => [...entries]) ?? [];
  return {
    ...facts,
    isOneModule: facts.isOneModule ?? !newest.some(({ isEsm }) => isEsm),
    versions: samples.map(({ found }) => found.version),
    licences: samples.map(({ found }) => licenceOf(found) ?? ''),
    density: Number((kept / Math.max(1, runs)).toPrecision(2)),
    ...(versionPlaces.length > 0 && { versionPlaces }),
    ...packSketches(sketchesFor(facts.name, samples)),
    prints,
    flags,
  };
}
