// Finds libraries that have no signature. An app's own modules reach the bundler as they were
// written, so one that had been built already, to UMD or to CommonJS, came from a package.
// So did CommonJS in old syntax, where the app is ES modules in new syntax.
import { totalLength } from '../../code/spans.ts';
import { UNNAMED_LIBRARY } from '../../protocol/vendor.ts';
import type { Attribution } from './attribution.ts';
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
/** Only an app that has this much code in ES modules is known not to be CommonJS itself. */
const LEAST_APP = 20_000;
/** Where so many CommonJS modules ask for the app's ES modules, the app is written in both. */
const MIXED = 2;
/** A module that is a larger share of its file may be the app. */
const LARGEST = { tabled: 0.8, wrapped: 0.5 };
const MARKUP = /<\/?[a-z][\w-]*[\s>]/;
const LOADED_SHARE = { markup: 0.1, text: 0.7 };

/** A module of a table, or a closure that a bundler has put around one. */
interface Module {
  readonly units: readonly Unit[];
  /** A compiler made it. */
  readonly isBuilt: boolean;
}

function isUmd({ words }: Unit): boolean {
  return [...words.slice(0, HEADER_WORDS), ...words.slice(-HEADER_WORDS)].includes('amd');
}

function isBuilt(unit: Unit): boolean {
  // webpack rewrites a UMD header, and leaves a module that is one large closure.
  const isClosure = unit.inner.length > 0 && totalLength([unit]) >= SMALLEST_CLOSURE;
  return !!unit.setsEsModule || isUmd(unit) || isClosure;
}

/** Loaders make CommonJS of the app's templates, styles and workers too. */
function isLoaded(units: readonly Unit[]): boolean {
  const words = units.flatMap((unit) => unit.words);
  const shareOf = (some: readonly string[]): number => some.join('').length / totalLength(units);
  return (
    words.includes('staticRenderFns') ||
    shareOf(words.filter((word) => MARKUP.test(word))) > LOADED_SHARE.markup ||
    shareOf(words) > LOADED_SHARE.text
  );
}

/** Apps share CommonJS of their own with their servers, but write that in today's syntax too. */
function isOldCommonJs(units: readonly Unit[], wrappers: number): boolean {
  return (
    units.some(({ setsExports }) => setsExports) &&
    units.reduce((sum, { functions }) => sum + functions, 0) > wrappers &&
    !units.some(({ isModern }) => isModern) &&
    !isLoaded(units)
  );
}

function withInner(unit: Unit): Unit[] {
  return [unit, ...unit.inner.flatMap(withInner)];
}

const leavesOf = (units: readonly Unit[]): Unit[] => units.filter(({ inner }) => !inner.length);

function tableModule(members: readonly Unit[]): Module[] {
  if (members.some(({ linksEsModule }) => linksEsModule)) return [];
  const units = [...new Set(members.flatMap(withInner))];
  if (members.some(isBuilt)) return [{ units, isBuilt: true }];
  return isOldCommonJs(members, 0) ? [{ units, isBuilt: false }] : [];
}

function wrappedModule(unit: Unit): Module[] {
  if (unit.inner.length > 0)
    return unit.setsExports ? [{ units: withInner(unit), isBuilt: true }] : [];
  if (unit.declares && totalLength([unit]) >= SMALLEST_WRAPPED && isBuilt(unit))
    return [{ units: [unit], isBuilt: true }];
  return isOldCommonJs([unit], 1) ? [{ units: [unit], isBuilt: false }] : [];
}

function isBundle({ units }: Module): boolean {
  const [first] = units;
  return !!first?.module && units.some(({ module }) => module?.table !== first.module?.table);
}

function hasEsModuleApp(above: readonly Unit[]): boolean {
  const groups = [...Map.groupBy(leavesOf(above), (unit) => unit.module)];
  const linked = groups.filter(([, members]) => members.some((unit) => unit.linksEsModule));
  return (
    totalLength(linked.flatMap(([, members]) => members)) >= LEAST_APP ||
    groups.some(
      ([module, members]) =>
        totalLength(members) >= LEAST_APP &&
        (!module || members.some(({ requests }) => requests.length > 0)),
    )
  );
}

export function findPrebuilt(units: readonly Unit[], attribution: Attribution): Unit[] {
  const isFree = (unit: Unit): boolean => !attribution.owners.has(unit);
  const needsOf = (some: Iterable<Unit>): Set<Unit> => {
    const needed = new Set(some);
    for (const unit of needed)
      for (const next of attribution.needsOf(unit)) if (isFree(next)) needed.add(next);
    return needed;
  };
  const free = units.filter(isFree);
  const fileSize = units.reduce((end, unit) => Math.max(end, unit.end), 0);
  const shareOf = (some: readonly Unit[]): number => totalLength(some) / fileSize;
  const tabled = [...attribution.modules.values()].filter((members) => members.some(isFree));
  const modules = [
    ...tabled.flatMap(tableModule).filter((one) => shareOf(leavesOf(one.units)) < LARGEST.tabled),
    ...free
      .filter((unit) => !unit.module && shareOf([unit]) < LARGEST.wrapped)
      .flatMap(wrappedModule),
  ];

  // What these modules ask for is no proof of an app above them: they may be the app.
  const below = needsOf(modules.flatMap((one) => one.units));
  const above = free.filter((unit) => !below.has(unit));
  if (!hasEsModuleApp(above)) {
    // A chunk of libraries has no app in it. There, only a whole bundle inside a module is sure.
    const bundles = modules.filter(
      (one) => isBundle(one) && shareOf(leavesOf(one.units)) < LARGEST.wrapped,
    );
    return shareOf(leavesOf(free)) < LARGEST.wrapped ? bundles.flatMap((one) => one.units) : [];
  }

  const built = needsOf(modules.flatMap((one) => (one.isBuilt ? one.units : [])));
  const isAppsModule = ({ module }: Unit): boolean =>
    !!module && !!attribution.modules.get(module)?.some((unit) => unit.linksEsModule);
  const plain = modules.filter((one) => !one.isBuilt && !one.units.some((unit) => built.has(unit)));
  const askers = plain.filter((one) =>
    one.units
      .flatMap((unit) => attribution.needsOf(unit))
      .some((unit) => isFree(unit) && !built.has(unit) && isAppsModule(unit)),
  );
  const isApart = (one: Module): boolean =>
    askers.length === 0 ||
    ![...needsOf(one.units)].some((unit) => !built.has(unit) && isAppsModule(unit));
  const isModernApp = totalLength(leavesOf(above).filter((unit) => unit.isModern)) >= LEAST_APP / 2;
  const apart = isModernApp && askers.length < MIXED ? plain.filter(isApart) : [];
  return [...modules.filter((one) => one.isBuilt), ...apart].flatMap((one) => one.units);
}
