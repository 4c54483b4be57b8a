// Sketches what a package exports, so that the same declarations can be named in a bundle.
import path from 'node:path';
import type { Imported } from '../../code/modules/syntax.ts';
import { memoize } from '../../support/memo.ts';
import type { Unit } from '../identify/outline.ts';
import { shortMarksOf } from '../identify/prints.ts';
import { LARGEST, type Sketch, USED_MARKS } from '../identify/sketches.ts';
import type { SampledModule } from './read.ts';

const OWN_MARKS = 10;
/** A declaration with this many marks is told by them alone. */
const SELF_EVIDENT = 20;
const MOST_EXPORTS = 2500;

interface Declared {
  readonly module: SampledModule;
  readonly unit: Unit;
}

/** A module stands for its namespace. */
type Target = Declared | SampledModule | undefined;

/** A module's exports, each with the module that spells it. */
const exportersIn = memoize((module: SampledModule): Map<string, SampledModule> => {
  const exporters = new Map<string, SampledModule>();
  const modules = new Set([module]);
  for (const one of modules) {
    for (const name of one.exports.keys()) {
      if (!exporters.has(name) && (one === module || name !== 'default')) exporters.set(name, one);
    }
    for (const specifier of one.stars) modules.add(one.links.get(specifier) ?? one);
  }
  return exporters;
});

const LONGEST_CHAIN = 20;

function follow(module: SampledModule, step: string | Imported | undefined, depth = 0): Target {
  if (step === undefined || depth > LONGEST_CHAIN) return undefined;
  if (typeof step === 'string') {
    const unit = module.outline.top.get(step);
    if (typeof unit === 'object') return { module, unit };
    return follow(module, module.imports.get(step), depth + 1);
  }
  const linked = module.links.get(step.specifier);
  return linked && step.name !== '*' ? exportOf(linked, step.name, depth + 1) : linked;
}

function exportOf(module: SampledModule, name: string, depth = 0): Target {
  const exporter = exportersIn(module).get(name);
  return exporter && follow(exporter, exporter.exports.get(name), depth);
}

function defaultNameOf({ module, unit }: Declared, packageName: string): string {
  const declared = unit.declares?.name.replace(/\$\d+$|_default$/, '') ?? '';
  if (declared.length > 2 && !/^(_default|index|src)$/.test(declared)) return declared;
  const [stem = ''] = path.basename(module.file).split('.');
  const words = stem === 'index' ? path.posix.basename(packageName) : stem;
  return words.replaceAll(/\W+(.?)/g, (_all, letter: string) => letter.toUpperCase());
}

/** Packages export under these, but no variable can be called so. */
const KEYWORD = /^(await|catch|class|delete|enum|for|function|if|in|instanceof|new|null|try|void)$/;

function nameOf(exported: string, target: Declared, packageName: string): string {
  if (exported === 'default') return defaultNameOf(target, packageName);
  const declared = target.unit.declares?.name ?? '';
  return KEYWORD.test(exported) && declared.includes(exported) ? declared : exported;
}

function publicUnits(
  entries: Iterable<SampledModule>,
  packageName: string,
): Map<Unit, Declared & { name: string }> {
  const found = new Map<Unit, Declared & { name: string }>();
  const namespaces = new Set(entries);
  for (const entry of namespaces) {
    for (const exported of exportersIn(entry).keys()) {
      const target = exportOf(entry, exported);
      if (target && 'outline' in target) namespaces.add(target);
      if (!target || 'outline' in target) continue;
      const name = nameOf(exported, target, packageName);
      // Of two names for one thing, the one that it is declared by is the usual one.
      const isFirst = !found.has(target.unit) && found.size < MOST_EXPORTS;
      const isUsual = found.has(target.unit) && exported === target.unit.declares?.name;
      if (/^[\p{L}_$][\p{L}\w$]*$/u.test(name) && (isFirst || isUsual))
        found.set(target.unit, { ...target, name });
    }
  }
  return found;
}

/** What `const a = b` stands for, or else the declaration itself. */
function originalOf(declared: Declared, depth = 0): Declared {
  const { module, unit } = declared;
  const isAlias = unit.marks.size === 0 && unit.uses.size + unit.imports.length === 1;
  if (!isAlias || depth > LONGEST_CHAIN) return declared;
  const [used] = unit.uses;
  const target = used ? { module, unit: used } : follow(module, unit.imports[0]);
  return target && 'unit' in target ? originalOf(target, depth + 1) : declared;
}

function usedMarksOf({ module, unit }: Declared): Set<number> {
  const imported = unit.imports.flatMap((local) => {
    const target = follow(module, local);
    return target && 'unit' in target ? target.unit : [];
  });
  return new Set([...unit.uses, ...imported].flatMap((used) => [...shortMarksOf(used)]));
}

function rarest(marks: Iterable<number>, counts: Uint16Array, limit: number): number[] {
  return [...marks].sort((a, b) => (counts[a] ?? 0) - (counts[b] ?? 0) || a - b).slice(0, limit);
}

function countMarks(sets: readonly Set<number>[]): Uint16Array {
  const counts = new Uint16Array(0x10000);
  for (const marks of sets) for (const mark of marks) counts[mark]!++;
  return counts;
}

export function sketchExports(
  packageName: string,
  entries: Iterable<SampledModule>,
  modules: readonly SampledModule[],
): (Sketch & { readonly marks: ReadonlySet<number> })[] {
  const named = publicUnits(entries, packageName);
  const exported = modules
    .flatMap(({ outline }) => outline.units.flatMap((unit) => named.get(unit) ?? []))
    .flatMap((one) => {
      const original = originalOf(one);
      // A second name would only make the first look unsure.
      if (original !== one && named.has(original.unit)) return [];
      const marks = shortMarksOf(original.unit);
      const used = marks.size < SELF_EVIDENT ? usedMarksOf(original) : new Set<number>();
      return { name: one.name, marks, used: new Set([...used].filter((mark) => !marks.has(mark))) };
    })
    .filter(({ marks }) => marks.size > 0);
  const ownCounts = countMarks(exported.map(({ marks }) => marks));
  const usedCounts = countMarks(exported.map(({ used }) => used));
  return exported.map(({ name, marks, used }) => ({
    name,
    marks,
    size: Math.min(LARGEST, marks.size),
    own: rarest(marks, ownCounts, OWN_MARKS),
    used: rarest(used, usedCounts, USED_MARKS),
  }));
}
