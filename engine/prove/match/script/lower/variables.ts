// Gives each identifier its variable, and marks the variables whose names code can see.
import { parentOf } from '../../../../code/parents.ts';
import type { ParsedSource } from '../../../../code/parse.ts';
import {
  type Reference,
  type Scope,
  type Variable as Declared,
  scopesOf,
} from '../../../../code/scope.ts';
import { type Node, isFunction } from '../../../../code/walk.ts';
import type { Variable } from '../term.ts';

const VARIABLE = Symbol('variable');

type Marked = { [VARIABLE]?: Variable };

export class Variables {
  /** For an imported name: the op that stands for it. */
  readonly imported = new Map<Variable, string>();
  /** The variables of a classic script that other scripts share. */
  readonly globals: Variable[] = [];
  private readonly ownNames = new Map<Node, Variable>();
  private readonly declarations = new Map<Variable | undefined, Declared>();
  private readonly evalScopes = new Map<Node, Scope>();
  /** The scopes that use an `eval` from outside them. */
  private readonly withEval = new Set<Scope>();

  constructor(source: ParsedSource) {
    const { all, global } = scopesOf(source);
    for (const scope of all) for (const declared of scope.variables) this.add(declared);
    for (const use of global.through) {
      const { identifier } = use;
      if (identifier.name === 'eval') this.noteEval(use);
      (identifier as Marked)[VARIABLE] ??= variableOf(global.set.get(identifier.name));
    }
    for (const scope of all) {
      if (scope.type === 'with') for (const use of scope.through) seeName(use.identifier);
      else if (!scope.isStrict && scope !== scope.variableScope) markBlockFunctions(scope);
    }
  }

  /** The name that a function or class expression has for itself, if anything uses it. */
  ownNameOf(callable: Node): Variable | undefined {
    return this.ownNames.get(callable);
  }

  /** How many references a variable has, if writing it from `offset` on does nothing but store. */
  mentionsOfLocal(variable: Variable, offset: number): number | undefined {
    const { defs = [], references = [] } = this.declarations.get(variable) ?? {};
    const isReady = variable.kind === 'let' && !variable.isCaptured && variable.end <= offset;
    const isLocal = defs.every(
      ({ type, parent }) =>
        type === 'Variable' && parentOf(parent)?.type !== 'ExportNamedDeclaration',
    );
    return isLocal && (variable.kind === 'var' || isReady) ? references.length : undefined;
  }

  /** Whether no getter can change a variable, because only its own function writes it. */
  isSteady(variable: Variable | undefined): boolean {
    const declared = this.declarations.get(variable);
    if (!declared || !variable || variable.isNameSeen || this.imported.has(variable)) return false;
    if (variable.kind === 'const') return true;
    const home = declared.scope.variableScope;
    if (isFunction(home.block) && home.block.generator) return false;
    if (!home.isStrict && variable.kind === 'param' && home.set.get('arguments')?.references.length)
      return false;
    return (
      !this.withEval.has(home) &&
      declared.references.every((use) => !use.isWrite() || use.from.variableScope === home)
    );
  }

  /** What a direct `eval` can reach, by name. */
  visibleTo(evalIdentifier: Node): Map<string, Variable> {
    const visible = new Map<string, Variable>();
    for (let scope = this.evalScopes.get(evalIdentifier) ?? null; scope; scope = scope.upper) {
      for (const declared of scope.variables) {
        const variable = variableOf(declared);
        if (variable && !visible.has(variable.name)) visible.set(variable.name, variable);
      }
    }
    return visible;
  }

  private noteEval({ identifier, from, resolved }: Reference): void {
    this.evalScopes.set(identifier, from);
    for (let scope: Scope | null = from; scope && scope !== resolved?.scope; scope = scope.upper)
      this.withEval.add(scope);
  }

  private add(declared: Declared): void {
    const { name, scope, defs, references } = declared;
    if (name === 'eval') for (const use of references) this.noteEval(use);
    const [first] = defs;
    if (!first) return;
    const isOwnName = scope.type === 'class' || scope.type === 'function-expression-name';
    const variable = newVariable(name, first.name, isOwnName ? 'own-name' : kindOf(declared));
    variable.isNameSeen = scope.type === 'global' || name === 'arguments';
    (declared as Marked)[VARIABLE] = variable;
    this.declarations.set(variable, declared);
    for (const { identifier, from } of references) {
      (identifier as Marked)[VARIABLE] = variable;
      variable.isCaptured ||= from.variableScope !== scope.variableScope;
    }
    if (scope.type === 'global') this.globals.push(variable);
    if (!isOwnName) for (const def of defs) (def.name as Marked)[VARIABLE] ??= variable;
    else if (references.length > 0) this.ownNames.set(scope.block, variable);
  }
}

/** The variable of an identifier or of the scope analysis. Undefined for an undeclared global. */
export function variableOf(holder: Node | Declared | null | undefined): Variable | undefined {
  return (holder as Marked | null | undefined)?.[VARIABLE];
}

export function newVariable(
  name: string,
  { start, end }: Pick<Node, 'start' | 'end'>,
  kind: string,
): Variable {
  return {
    name,
    start,
    end,
    kind,
    owner: undefined,
    isNameSeen: false,
    isCaptured: false,
    isInLoop: false,
    definition: undefined,
    uses: 0,
    writes: 0,
    calls: 0,
    firstUse: undefined,
    isUsedOnce: false,
  };
}

function seeName(holder: Node | Declared | undefined): void {
  const variable = variableOf(holder);
  if (variable) variable.isNameSeen = true;
}

function kindOf({ scope, defs }: Declared): string {
  const [{ type, parent }] = defs as [Declared['defs'][number]];
  const prefix = scope.type === 'global' ? 'global-' : '';
  if (type === 'Parameter') {
    // With a default anywhere, a `var` of the same name is a second variable.
    const { block } = scope;
    const isSimple = isFunction(block) && block.params.every((one) => one.type === 'Identifier');
    return isSimple || defs.every((def) => def.type === type) ? 'param' : 'redeclared-param';
  }
  if (type === 'CatchClause') return 'param';
  if (type === 'FunctionName') return scope === scope.variableScope ? `${prefix}var` : 'let';
  const keyword = parent?.type === 'VariableDeclaration' ? parent.kind : 'let';
  return prefix + keyword;
}

/** In sloppy code, a function in a block is also a `var` of the function around it. */
function markBlockFunctions(block: Scope): void {
  const home = block.variableScope;
  for (const declared of block.variables) {
    const variable = variableOf(declared);
    if (!variable || declared.defs[0]?.type !== 'FunctionName') continue;
    if (variable.kind === 'own-name') continue;
    const { name } = declared;
    const rivals: (Node | Declared)[] = home.through
      .map(({ identifier }) => identifier)
      .filter((identifier) => identifier.name === name);
    for (let outer = block.upper; outer?.variableScope === home; outer = outer.upper) {
      const rival = outer.set.get(name);
      if (rival) rivals.push(rival);
    }
    const canEval = home.through.some(({ identifier }) => identifier.name === 'eval');
    if (rivals.length === 0 && !canEval && home.type !== 'global') continue;
    variable.kind = 'block-function';
    for (const holder of [declared, ...rivals]) seeName(holder);
  }
}
