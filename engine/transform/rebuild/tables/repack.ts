// Gives the lifted files' places in the tables, and in the imports of other files, to the sources.
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import { relativeSpecifier } from '../../../code/modules/specifiers.ts';
import { type Load, clauseName } from '../../../code/modules/syntax.ts';
import type { Packing, Packings } from '../../../workspace/build/module-map.ts';
import type { Placer } from '../project-files.ts';
import { reachOf } from './judge.ts';
import { LIFTED, type TableLinker } from './link.ts';
import type { Unit } from './units.ts';

/** What a factory ran though no source imports it, as a stylesheet or a polyfill, keeps its turn. */
function keepOtherImports(
  linker: TableLinker,
  unit: Unit,
  added: readonly string[],
): Partial<Packing> {
  const { packings } = linker.lifted;
  const { bundler, start = [], afterImports = {} } = packings[unit.root] as Packing;
  const kept = { start: [...start], afterImports: { ...afterImports } };
  const { imported } = reachOf(linker, unit);
  let before: string | undefined;
  for (const file of linker.lifted.factoryOf(unit.root).imported) {
    const id = packings[file]?.id;
    const call = `require${bundler === 'turbopack' ? '.i' : ''}(${JSON.stringify(id)})`;
    if (imported.has(file)) before = String(id);
    else if (added.includes(file)) continue;
    else if (before === undefined) kept.start.push(call);
    else kept.afterImports[before] = [...(kept.afterImports[before] ?? []), call];
  }
  return {
    start: kept.start.length > 0 ? kept.start : undefined,
    afterImports: Object.keys(kept.afterImports).length > 0 ? kept.afterImports : undefined,
  };
}

/** `added` are the lifted files that the compiler imports by itself. */
export function repack(
  linker: TableLinker,
  removed: ReadonlySet<string>,
  added: readonly string[],
  place: Placer,
): Packings {
  const old = linker.lifted.packings;
  const packings = Object.fromEntries(Object.entries(old).filter(([file]) => !removed.has(file)));
  for (const file of linker.assets.keys()) packings[place(LIFTED + file)] = old[file] as Packing;
  for (const unit of linker.standing) {
    const root = place(unit.faces?.get(unit.root)?.source.path ?? '');
    for (const [file, { source, keys }] of unit.faces ?? []) {
      const packing = old[file] as Packing;
      packings[place(source.path)] = {
        ...packing,
        ...(file === unit.root ? keepOtherImports(linker, unit, added) : { partOf: root }),
        exports: packing.exports && Object.fromEntries(keys),
        var: undefined,
      };
    }
  }
  return packings;
}

/** The same import or re-export under other names. Undefined if it has none to change. */
function withNames(load: Load, from: string, rename: (name: string) => string): string | undefined {
  const named = load.takes.filter(({ name }) => name !== '*');
  if (named.every(({ name }) => rename(name) === name)) return undefined;
  const clauses = named.map(({ name, node }) => {
    const other = 'exported' in node ? node.exported : 'local' in node && node.local;
    const as = clauseName(other || node);
    return rename(name) === as ? as : `${rename(name)} as ${as}`;
  });
  const verb = load.node.type === 'ImportDeclaration' ? 'import' : 'export';
  return `${verb} { ${clauses.join(', ')} } from ${from};`;
}

/** The new text of each remaining file that names a replaced one. */
export function redirect(
  linker: TableLinker,
  removed: ReadonlySet<string>,
  place: Placer,
): Map<string, string> {
  const { lifted, faces } = linker;
  const places = new Map(
    [...faces.keys(), ...linker.assets.keys()].map((file) => [file, place(linker.pathOf(file))]),
  );
  const stems = [...places.keys()].map((file) => file.slice(file.lastIndexOf('/')));
  const texts = new Map<string, string>();
  for (const file of lifted.files) {
    if (removed.has(file) || !/^src\/.*\.[cm]?js$/.test(file)) continue;
    const before = lifted.read(file);
    if (!stems.some((stem) => before.includes(stem))) continue;
    const edits = lifted.loadsIn(file).flatMap(({ load, target }): TextEdit[] => {
      const now = places.get(target);
      if (!now) return [];
      const from = JSON.stringify(relativeSpecifier(file, now));
      const { keys = [] } = faces.get(target) ?? {};
      const keyOf = (name: string): string | undefined => lifted.packings[target]?.exports?.[name];
      const whole = withNames(
        load,
        from,
        (name) => [...keys].find(([, key]) => key === keyOf(name))?.[0] ?? name,
      );
      const { start, end } = whole === undefined ? load : load.node;
      return [{ start, end, text: whole ?? from }];
    });
    // A table names a file from the root, and `require.i` from where it stands.
    const text = applyTextEdits(before, edits).replace(
      /(?<=(\$module|\brequire\.\w+)\(\s*)"[^"\n]+"/g,
      (literal, callee: string) => {
        const spell = (one: string): string =>
          JSON.stringify(callee === '$module' ? one : relativeSpecifier(file, one));
        const now = [...places].find(([old]) => spell(old) === literal)?.[1];
        return now ? spell(now) : literal;
      },
    );
    if (text !== before) texts.set(file, text);
  }
  return texts;
}
