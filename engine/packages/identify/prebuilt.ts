// Finds libraries that have no signature. An app's own modules reach the bundler as they were
// written, so one that had been built already, to UMD or to CommonJS, came from a package.
import { totalLength } from '../../code/spans.ts';
import { UNNAMED_LIBRARY } from '../../protocol/vendor.ts';
import type { Unit } from './outline.ts';
import type { Signature } from './signature-file.ts';

export const UNNAMED: Signature = {
  name: UNNAMED_LIBRARY,
  versions: [],
  licences: [],
  density: 0,
  exportNames: '',
  prints: new Uint32Array(),
  flags: new Uint8Array(),
  sketches: new Uint8Array(),
};

/** A UMD header lies within so many words of one end of its unit. */
const HEADER_WORDS = 12;
/** Bundlers' own helpers speak of `__esModule` too, and are smaller than this. */
const SMALLEST_WRAPPED = 1500;
const SMALLEST_CLOSURE = 20_000;
/** Only an app that has this much code in one scope is known not to be built to CommonJS itself. */
const LEAST_HOISTED = 20_000;

function isUmd({ words }: Unit): boolean {
  return [...words.slice(0, HEADER_WORDS), ...words.slice(-HEADER_WORDS)].includes('amd');
}

function isBuilt(unit: Unit): boolean {
  // webpack rewrites a UMD header, and leaves a module that is one large closure.
  const isClosure = unit.inner.length > 0 && totalLength([unit]) >= SMALLEST_CLOSURE;
  return !!unit.setsEsModule || isUmd(unit) || isClosure;
}

function withInner(unit: Unit): Unit[] {
  return [unit, ...unit.inner.flatMap(withInner)];
}

export function findPrebuilt(
  units: readonly Unit[],
  owners: ReadonlyMap<Unit, Signature>,
  needsOf: (unit: Unit) => readonly Unit[],
): Unit[] {
  const free = units.filter((unit) => !owners.has(unit));
  const fileSize = units.reduce((end, unit) => Math.max(end, unit.end), 0);
  const prebuilt: Unit[] = [];
  for (const [module, members] of Map.groupBy(free, (unit) => unit.module)) {
    const leaves = members.filter(({ inner }) => inner.length === 0);
    // Outside a table, a wrapped module is one declaration.
    const built = members.filter((unit) =>
      module
        ? isBuilt(unit)
        : unit.declares &&
          unit.inner.length === 0 &&
          totalLength([unit]) >= SMALLEST_WRAPPED &&
          isBuilt(unit),
    );
    const taken = module && built.length > 0 ? members.flatMap(withInner) : built;
    if (totalLength(module ? leaves : []) > fileSize / 2 && built.length > 0) return [];
    prebuilt.push(...taken.filter((unit) => totalLength([unit]) < fileSize / 2));
  }
  // What the built modules ask for is no proof of an app above them: they may be the app.
  const below = new Set(prebuilt);
  for (const unit of below) for (const needed of needsOf(unit)) below.add(needed);
  const above = free.filter((unit) => unit.inner.length === 0 && !below.has(unit));
  const hasHoistedApp = [...Map.groupBy(above, (unit) => unit.module)].some(
    ([module, members]) =>
      totalLength(members) >= LEAST_HOISTED &&
      (!module || members.some(({ requests }) => requests.length > 0)),
  );
  return hasHoistedApp ? prebuilt : [];
}
