// The scope model, kept small: a bundle has millions of these, and most of their lists hold one
// entry or none.
import type { Definition, IdentifierNode, Reference, Scope, Variable } from '../scope.ts';
import type { Node } from '../walk.ts';

const NONE: never[] = [];
const NO_VARIABLES = new Map<string, VariableRecord>();
const HOLDS_VARS = /^(global|module|function|class-field-initializer|class-static-block)$/;

/** A `push` would reserve room for 16 more. */
function withItem<Item>(list: Item[], item: Item): Item[] {
  if (list === NONE) return [item];
  if (list.length === 1) return [list[0] as Item, item];
  if (list.length === 2) return [list[0] as Item, list[1] as Item, item];
  if (list.length === 3) return [list[0] as Item, list[1] as Item, list[2] as Item, item];
  list.push(item);
  return list;
}

export type Access = 'read' | 'write' | 'update';

export class ReferenceRecord implements Reference {
  readonly identifier: IdentifierNode;
  readonly from: ScopeRecord;
  resolved: VariableRecord | null = null;
  readonly writeExpr: Node | null | undefined;
  readonly init: boolean | undefined;
  readonly #access: Access;

  constructor(
    identifier: IdentifierNode,
    from: ScopeRecord,
    access: Access,
    writeExpr?: Node | null,
    init?: boolean,
  ) {
    this.identifier = identifier;
    this.from = from;
    this.writeExpr = writeExpr;
    this.init = init;
    this.#access = access;
  }

  isRead(): boolean {
    return this.#access !== 'write';
  }

  isWrite(): boolean {
    return this.#access !== 'read';
  }
}

class VariableRecord implements Variable {
  readonly name: string;
  readonly scope: ScopeRecord;
  defs: Definition[] = NONE;
  references: Reference[] = NONE;

  constructor(name: string, scope: ScopeRecord) {
    this.name = name;
    this.scope = scope;
  }

  get identifiers(): IdentifierNode[] {
    return this.defs.map(({ name }) => name);
  }

  /** A parameter's default value does not see what only the function's body declares. */
  isSeenFrom({ start }: Node): boolean {
    if (this.scope.type !== 'function') return true;
    const bodyStart = (this.scope.block as Node & { body: Node }).body.start;
    if (start >= bodyStart || this.defs === NONE) return true;
    return this.defs.some(({ name }) => name.start < bodyStart);
  }
}

export class ScopeRecord implements Scope {
  readonly type: string;
  readonly block: Node;
  readonly upper: ScopeRecord | null;
  readonly variableScope: ScopeRecord;
  readonly isStrict: boolean;
  childScopes: ScopeRecord[] = NONE;
  set = NO_VARIABLES;
  variables: VariableRecord[] = NONE;
  references: ReferenceRecord[] = NONE;
  /** Every reference of the file, in order. Those of a scope and its descendants lie together. */
  readonly #uses: ReferenceRecord[];
  readonly #depth: number;
  #firstUse = 0;
  #endOfUses = 0;
  #through: ReferenceRecord[] | undefined;

  constructor(type: string, block: Node, upper: ScopeRecord | null, isStrict = false) {
    this.type = type;
    this.block = block;
    this.upper = upper;
    this.variableScope = upper && !HOLDS_VARS.test(type) ? upper.variableScope : this;
    this.isStrict = isStrict || (upper?.isStrict ?? false);
    this.#uses = upper ? upper.#uses : [];
    this.#depth = upper ? upper.#depth + 1 : 0;
  }

  get through(): ReferenceRecord[] {
    return (this.#through ??= this.#uses
      .slice(this.#firstUse, this.#endOfUses)
      .filter(({ resolved }) => !resolved || resolved.scope.#depth < this.#depth));
  }

  enter(): void {
    if (this.upper) this.upper.childScopes = withItem(this.upper.childScopes, this);
    this.#firstUse = this.#uses.length;
  }

  leave(): void {
    this.#endOfUses = this.#uses.length;
  }

  declare(name: string, definition?: Definition): void {
    let variable = this.set.get(name);
    if (!variable) {
      variable = new VariableRecord(name, this);
      if (this.set === NO_VARIABLES) this.set = new Map();
      this.set.set(name, variable);
      this.variables = withItem(this.variables, variable);
    }
    if (definition) variable.defs = withItem(variable.defs, definition);
  }

  use(identifier: IdentifierNode, access: Access, value?: Node | null, init?: boolean): void {
    const reference = new ReferenceRecord(identifier, this, access, value, init);
    this.references = withItem(this.references, reference);
    this.#uses.push(reference);
  }

  /** For the global scope, once every declaration is known. Names resolve past `eval` and `with`. */
  resolveAll(): void {
    this.#through = [];
    for (const reference of this.#uses) {
      const { identifier } = reference;
      for (let scope: ScopeRecord | null = reference.from; scope; scope = scope.upper) {
        const variable = scope.set.get(identifier.name);
        if (!variable?.isSeenFrom(identifier)) continue;
        reference.resolved = variable;
        variable.references = withItem(variable.references, reference);
        break;
      }
      if (!reference.resolved) this.#through.push(reference);
    }
  }
}
