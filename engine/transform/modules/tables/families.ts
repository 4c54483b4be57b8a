// Chunks that reach one loader share its ids.
import { hasOneMeaning } from './check.ts';
import type { Script, Table } from './collect.ts';
import type { TableModule } from './model.ts';

/** The modules of each loader, less those that another chunk has too. It sets what their ids mean. */
export function familiesOf(scripts: readonly Script[]): TableModule[][] {
  const channels = [
    ...new Set(scripts.flatMap(({ tables }) => tables.flatMap(({ channel }) => channel ?? []))),
  ];
  const families = new Map<string | Table, Table[]>();
  for (const { text, tables } of scripts) {
    for (const table of tables) {
      const isWebpack = table.modules[0]?.bundler === 'webpack';
      const key =
        table.channel ?? channels.find((name) => isWebpack && text.includes(name)) ?? table;
      families.set(key, [...(families.get(key) ?? []), table]);
    }
  }
  return [...families.values()].map((tables) => {
    const byId = new Map<string, TableModule>();
    const all = tables.flatMap(({ modules }) => modules);
    const first = new Map<string, TableModule>();
    for (const module of all.filter(({ ids, level }) => ids.length > 0 && level !== 'stays')) {
      const other = first.get(module.ids.join());
      if (!other) first.set(module.ids.join(), module);
      else if (
        module.bundler !== 'amd' &&
        other.inStrictCode === module.inStrictCode &&
        hasOneMeaning(other.expression, module.expression, module.inStrictCode)
      ) {
        module.twin = other;
      }
    }
    for (const module of all.toReversed()) {
      for (const id of module.ids) byId.set(String(id), module.twin ?? module);
    }
    for (const { modules } of tables) {
      const own = modules.flatMap((module) =>
        module.ids.map((id) => [String(id), module.twin ?? module] as const),
      );
      const differs = own.some(([id, module]) => byId.get(id) !== module);
      const neighbours = differs ? new Map([...byId, ...own]) : byId;
      for (const module of modules) module.neighbours = neighbours;
    }
    return all.filter(({ twin }) => !twin);
  });
}
