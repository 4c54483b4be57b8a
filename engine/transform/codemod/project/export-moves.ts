import type { TextEdit } from '../../../code/edit.ts';
import { clauseName } from '../../../code/modules/syntax.ts';
import type { Node } from '../../../code/walk.ts';
import type { ExportUse, ModuleGraph } from './module-graph.ts';

/** All that spells one exported name, through `export *` and plain re-exports. */
export interface ExportFamily {
  readonly uses: readonly ExportUse[];
  /** The files that export it under this name. */
  readonly exporters: ReadonlySet<string>;
  /** The specifiers that pass it on unchanged, as in `export { a } from`. */
  readonly relays: ReadonlySet<Node>;
}

export function familyOf(graph: ModuleGraph, file: string, name: string): ExportFamily {
  const exporters = new Set([file]);
  const relays = new Set<Node>();
  const uses: ExportUse[] = [];
  for (const exporter of exporters) {
    const record = graph.of(exporter);
    for (const outer of record.starredBy) {
      if (name !== 'default' && !graph.of(outer).exports.has(name)) exporters.add(outer);
    }
    for (const use of record.uses.get(name) ?? []) {
      uses.push(use);
      if (use.node.type !== 'ExportSpecifier' || clauseName(use.node.exported) !== name) continue;
      relays.add(use.node);
      exporters.add(use.file);
    }
  }
  return { uses, exporters, relays };
}

/** Hands out new export names, so that no module ends up with one of them twice. */
export class ExportNames {
  readonly #graph: ModuleGraph;
  readonly #taken = new Map<string, Set<string>>();

  constructor(graph: ModuleGraph) {
    this.#graph = graph;
  }

  /** Reserves `name` for the family, or says why its outside name must stay. */
  claim({ exporters }: ExportFamily, name: string): string | undefined {
    const touched = new Set(exporters);
    for (const file of exporters) {
      const { escapesTo } = this.#graph.of(file);
      if (escapesTo) return `${escapesTo} may use ${file} in a way that cannot be followed`;
    }
    for (const file of touched) {
      if (this.#namesOf(file).has(name)) return `${file} already exports "${name}"`;
      for (const outer of this.#graph.of(file).starredBy) touched.add(outer);
    }
    for (const file of touched) this.#namesOf(file).add(name);
    return undefined;
  }

  #namesOf(file: string): Set<string> {
    let names = this.#taken.get(file);
    if (names) return names;
    this.#taken.set(file, (names = new Set()));
    const sources = new Set([file]);
    for (const source of sources) {
      const { exports, starSources } = this.#graph.of(source);
      for (const name of exports.keys()) names.add(name);
      for (const inner of starSources) sources.add(inner);
    }
    return names;
  }
}

/** The edit for `namespace.a`, `namespace["a"]` or the key in `{ a: b } = namespace`. */
export function editKey(use: Node, name: string): TextEdit {
  const key = use.type === 'MemberExpression' ? use.property : (use as Node & { key: Node }).key;
  const quotes = key.type === 'Identifier' ? 0 : 1;
  return { start: key.start + quotes, end: key.end - quotes, text: name };
}
