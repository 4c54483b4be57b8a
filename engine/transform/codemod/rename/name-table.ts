import type { ParsedSource } from '../../../code/parse.ts';
import { type Reference, type Scope, scopesOf } from '../../../code/scope.ts';
import { type Binding, bindingOf, scopeAt } from '../../../code/bindings.ts';
import { isHoistedFromBlock } from '../../../code/hazards.ts';

export interface Clash {
  readonly kind: 'collision' | 'capture' | 'shadowing';
  /** Absent where the name is a global that the code uses. */
  readonly other?: Binding;
}

/**
 * Which binding holds which name in each scope, while a batch is being decided.
 * A check costs the depth of the scope plus the scopes that use the binding, never the file's size.
 */
export class NameTable {
  readonly #global: Scope;
  /** Differences from the source. Null marks a name that its binding has left. */
  readonly #changes = new Map<Scope, Map<string, Binding | null>>();
  readonly #reaches = new Map<Binding | string, Set<Scope>>();
  /** Block functions by the outer scopes that they are hoisted through. */
  readonly #hoisted = new Map<Scope, Binding[]>();
  readonly #names = new Map<Binding, string | null>();
  #globalUses: Map<string, Reference[]> | undefined;

  constructor(source: ParsedSource, bindings: readonly Binding[]) {
    this.#global = scopesOf(source).global;
    for (const binding of bindings.filter(isHoistedFromBlock)) {
      for (const scope of hoistPathOf(binding)) {
        this.#hoisted.set(scope, [...(this.#hoisted.get(scope) ?? []), binding]);
      }
    }
  }

  /** Gives the binding a name. With null it holds none for now, so that others may take its own. */
  assign(binding: Binding, name: string | null): void {
    const previous = this.#nameOf(binding);
    this.#names.set(binding, name);
    for (const { scope } of binding.variables) {
      let changes = this.#changes.get(scope);
      if (!changes) this.#changes.set(scope, (changes = new Map()));
      if (previous !== null && this.#holder(scope, previous) === binding) {
        changes.set(previous, null);
      }
      if (name !== null) changes.set(name, binding);
    }
  }

  /** All that stands in the way of `binding` being called `name`. */
  clashes(binding: Binding, name: string, allowShadowing: boolean): Clash[] {
    const clashes: Clash[] = [];
    const add = (kind: Clash['kind'], other: Binding | undefined): void => {
      if (other && other !== binding) clashes.push({ kind, other });
    };
    const homes = binding.variables.map(({ scope }) => scope);
    if (isHoistedFromBlock(binding)) homes.push(...hoistPathOf(binding));
    for (const home of homes) add('collision', this.#holder(home, name));
    for (const inner of this.#reachOf(binding)) {
      add('capture', this.#holder(inner, name) ?? this.#hoistedInto(inner, name));
    }
    add('collision', this.#hoistedInto(binding.scope, name));

    const isUsedHere = (user: Binding | string): boolean => {
      const reach = this.#reachOf(user);
      return homes.some((home) => reach.has(home));
    };
    for (let outer = binding.scope.upper; outer; outer = outer.upper) {
      const other = this.#holder(outer, name);
      if (other && isUsedHere(other)) add('capture', other);
      else if (!allowShadowing) add('shadowing', other);
    }
    if (this.#usesOfGlobal(name) && isUsedHere(name)) clashes.push({ kind: 'capture' });
    return clashes;
  }

  #nameOf(binding: Binding): string | null {
    const name = this.#names.get(binding);
    return name === undefined ? binding.name : name;
  }

  #holder(scope: Scope, name: string): Binding | undefined {
    const changed = this.#changes.get(scope)?.get(name);
    if (changed !== undefined) return changed ?? undefined;
    return bindingOf(scope.set.get(name)?.identifiers[0]);
  }

  #hoistedInto(scope: Scope, name: string): Binding | undefined {
    return this.#hoisted.get(scope)?.find((binding) => this.#nameOf(binding) === name);
  }

  #usesOfGlobal(name: string): Reference[] | undefined {
    if (!this.#globalUses) {
      this.#globalUses = new Map();
      for (const reference of this.#global.through) {
        if (bindingOf(reference.identifier)) continue;
        const uses = this.#globalUses.get(reference.identifier.name);
        if (uses) uses.push(reference);
        else this.#globalUses.set(reference.identifier.name, [reference]);
      }
    }
    return this.#globalUses.get(name);
  }

  /** The scopes that a lookup of this binding, or this global, passes through on its way out. */
  #reachOf(user: Binding | string): Set<Scope> {
    let reach = this.#reaches.get(user);
    if (reach) return reach;
    reach = new Set();
    const isGlobal = typeof user === 'string';
    const home = isGlobal ? null : user.scope;
    const starts = isGlobal ? this.#usesOfGlobal(user)?.map(({ from }) => from) : useScopesOf(user);
    for (const start of starts ?? []) {
      let scope: Scope | null = start;
      for (; scope && scope !== home && !reach.has(scope); scope = scope.upper) reach.add(scope);
    }
    this.#reaches.set(user, reach);
    return reach;
  }
}

function useScopesOf({ references, defs, scope, variables }: Binding): Scope[] {
  const scopes = references.map(({ from }) => from);
  // A `var` may not be hoisted past a `let` of its name, even if it is never used there.
  for (const { type, name } of defs) {
    if (type === 'Variable') scopes.push(scopeAt(scope, name.start));
  }
  // Nor may the body of a `catch` declare the parameter's name again.
  for (const { scope: home } of variables) {
    if (home.type === 'catch') scopes.push(...home.childScopes.slice(-1));
  }
  return scopes;
}

function hoistPathOf({ scope }: Binding): Scope[] {
  const path: Scope[] = [];
  for (let outer = scope.upper; outer?.variableScope === scope.variableScope; outer = outer.upper) {
    path.push(outer);
  }
  return path;
}
