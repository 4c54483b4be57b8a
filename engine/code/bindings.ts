import { memoize } from '../support/memo.ts';
import { linkParents, parentOf } from './parents.ts';
import type { ParsedSource } from './parse.ts';
import {
  type Definition,
  type IdentifierNode,
  type Reference,
  type Scope,
  type Variable,
  scopesOf,
} from './scope.ts';
import { firstWhere } from './spans.ts';
import type { Node } from './walk.ts';

export type BindingKind =
  | 'var'
  | 'let'
  | 'const'
  | 'function'
  | 'class'
  | 'param'
  | 'catch'
  | 'import'
  | 'other';

/** One name with all of its uses. A class's inner and outer variable are one binding. */
export interface Binding {
  readonly name: string;
  readonly kind: BindingKind;
  /** Where its first declaring identifier starts, in UTF-16 units. */
  readonly offset: number;
  readonly scope: Scope;
  /** Outermost first. */
  readonly variables: readonly Variable[];
  readonly defs: readonly Definition[];
  readonly references: readonly Reference[];
}

export interface Bindings {
  /** Outer scopes first. */
  readonly all: readonly Binding[];
  /** The binding that is declared at `offset`, or else used there. */
  at(offset: number): Binding | undefined;
}

const BINDING = Symbol('binding');

type Bound = Node & { [BINDING]?: Binding };
type MutableBinding = { -readonly [Key in keyof Binding]: Binding[Key] };

/** The bindings of a source, found once. After it, `bindingOf` and `parentOf` work on its nodes. */
export const bindingsOf = memoize(collectBindings);

/** The binding that an identifier declares or uses. Undefined for globals and all other nodes. */
export function bindingOf(node: Node | null | undefined): Binding | undefined {
  return (node as Bound | null | undefined)?.[BINDING];
}

/** True for a use of `name` that nothing in the file declares. */
export function isGlobalNamed(node: Node | null | undefined, name: string): boolean {
  return node?.type === 'Identifier' && node.name === name && !bindingOf(node);
}

/** Every identifier that declares or uses the binding, each once. */
export function identifiersOf({ defs, references }: Binding): Set<IdentifierNode> {
  const identifiers = new Set<IdentifierNode>();
  for (const { name } of defs) identifiers.add(name);
  for (const { identifier } of references) identifiers.add(identifier);
  return identifiers;
}

/** The innermost scope at or below `from` that holds `offset`. */
export function scopeAt(from: Scope, offset: number): Scope {
  for (let scope = from; ;) {
    const children = scope.childScopes;
    const child = children[firstWhere(children, ({ block }) => block.end > offset)];
    if (!child || child.block.start > offset) return scope;
    scope = child;
  }
}

function collectBindings(source: ParsedSource): Bindings {
  const scopes = scopesOf(source);
  linkParents(source.program);
  const all: Binding[] = [];
  for (const scope of scopes.all) {
    for (const variable of scope.variables) {
      const [first] = variable.defs;
      if (!first) continue;
      const twin = bindingOf(first.name) ?? varRedeclaring(variable);
      const binding = twin ? join(twin, variable) : createBinding(variable, first);
      if (!twin) all.push(binding);
      for (const { name } of variable.defs) (name as Bound)[BINDING] = binding;
      for (const { identifier } of variable.references) (identifier as Bound)[BINDING] = binding;
    }
  }
  let declaredAt: Map<number, Binding> | undefined;
  return {
    all,
    at(offset) {
      declaredAt ??= new Map(all.map((binding) => [binding.offset, binding]));
      return declaredAt.get(offset) ?? bindingOf(identifierAt(scopes.global, offset));
    },
  };
}

function identifierAt(global: Scope, offset: number): IdentifierNode | undefined {
  const isThere = ({ start }: Node): boolean => start === offset;
  for (let scope: Scope | null = scopeAt(global, offset); scope; scope = scope.upper) {
    const found =
      scope.references.find(({ identifier }) => isThere(identifier))?.identifier ??
      scope.variables.flatMap(({ identifiers }) => identifiers).find(isThere);
    if (found) return found;
  }
  return undefined;
}

function createBinding(variable: Variable, first: Definition): Binding {
  const { name, scope, defs, references } = variable;
  const offset = first.name.start;
  return { name, kind: kindOf(first), offset, scope, variables: [variable], defs, references };
}

function join(binding: MutableBinding, variable: Variable): Binding {
  const known = new Set(binding.defs.map(({ name }) => name));
  binding.variables = [...binding.variables, variable];
  binding.defs = [...binding.defs, ...variable.defs.filter(({ name }) => !known.has(name))];
  binding.references = [...binding.references, ...variable.references];
  return binding;
}

/** In `catch (e) { var e = 1 }` one identifier declares the `var` and writes the parameter. */
function varRedeclaring({ scope, name }: Variable): Binding | undefined {
  if (scope.type !== 'catch') return undefined;
  const { start, end } = scope.block;
  const inside = scope.variableScope.set
    .get(name)
    ?.identifiers.find((identifier) => identifier.start > start && identifier.end < end);
  return bindingOf(inside);
}

const KIND_OF_DEFINITION: Readonly<Record<string, BindingKind>> = {
  FunctionName: 'function',
  ClassName: 'class',
  Parameter: 'param',
  CatchClause: 'catch',
  ImportBinding: 'import',
};

function kindOf({ type, node }: Definition): BindingKind {
  const declaration = type === 'Variable' ? parentOf(node) : undefined;
  if (declaration?.type !== 'VariableDeclaration') return KIND_OF_DEFINITION[type] ?? 'other';
  const { kind } = declaration;
  return kind === 'var' || kind === 'let' || kind === 'const' ? kind : 'other';
}
