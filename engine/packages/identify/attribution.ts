// The owners that are settled so far, and who needs whom.
import { totalLength } from '../../code/spans.ts';
import type { Unit } from './outline.ts';
import type { Signature } from './signature-file.ts';
import type { Wrapper } from './wrappers.ts';

const keyOf = (table: number | 'outer', id: string | undefined): string => `${table} ${id}`;

export class Attribution {
  readonly owners = new Map<Unit, Signature>();
  /** The units of each of the tables' modules. */
  readonly modules = new Map<Wrapper, Unit[]>();
  readonly #byKey = new Map<string, Unit[]>();
  /** The tables that stand inside a module. Their ids are their own. */
  readonly #nested = new Set<number>();

  constructor(units: readonly Unit[]) {
    for (const { module, inner } of units) {
      for (const held of module ? inner : []) {
        if (held.module && held.module !== module) this.#nested.add(held.module.table);
      }
    }
    for (const [module, members] of Map.groupBy(units, (unit) => unit.module)) {
      if (!module) continue;
      this.modules.set(module, members);
      this.#byKey.set(keyOf(module.table, module.id), members);
      if (!this.#nested.has(module.table)) this.#byKey.set(keyOf('outer', module.id), members);
    }
  }

  #requestsOf(unit: Unit, module: Wrapper): Unit[] {
    // browserify lists what a module asks for beside it.
    const listed = this.modules.get(module)?.[0] === unit ? (module.requests ?? []) : [];
    const fallback = this.#nested.has(module.table) ? module.table : 'outer';
    return [...unit.requests, ...listed].flatMap(
      (id) =>
        this.#byKey.get(keyOf(module.table, id)) ?? this.#byKey.get(keyOf(fallback, id)) ?? [],
    );
  }

  needsOf(unit: Unit): Unit[] {
    const { module, uses, inner } = unit;
    // A library that uses webpack's loader does not for that use all of the app's table.
    if (!module) return [...uses, ...inner.filter((held) => !held.module)];
    return [...uses, ...inner, ...this.#requestsOf(unit, module)];
  }

  /** The units with no owner that `seed` needs. Undefined where they are more than `limit` long. */
  reach(seed: Unit, limit: number): Unit[] | undefined {
    const reached = new Set([seed]);
    let size = 0;
    for (const unit of reached) {
      for (const needed of this.needsOf(unit)) {
        if (this.owners.has(needed) || reached.has(needed)) continue;
        reached.add(needed);
        size += needed.end - needed.start - totalLength(needed.inner);
        if (size > limit) return undefined;
      }
    }
    return [...reached];
  }

  /** Gives a library a unit and all that it needs, unless that is too much to believe. */
  claim(seed: Unit, signature: Signature, limit: number): boolean {
    const reached = this.reach(seed, limit);
    for (const unit of reached ?? []) if (!this.owners.has(unit)) this.owners.set(unit, signature);
    return !!reached;
  }
}
