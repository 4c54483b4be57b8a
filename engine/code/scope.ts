import { createRequire } from 'node:module';
import type * as TypeScriptScope from '@typescript-eslint/scope-manager';
import { visitorKeys } from 'oxc-parser';
import { memoize } from '../support/memo.ts';
import { NodeIndex } from './node-index.ts';
import type { ParsedSource } from './parse.ts';
import { analyseScopes } from './scopes/analyse.ts';
import { type Node, type NodeOfType, walk } from './walk.ts';

export type IdentifierNode = NodeOfType<'Identifier' | 'JSXIdentifier'>;

// A part of ESLint's scope model. JavaScript has an analyser of our own, for time and memory.

export interface Definition {
  /** `Variable`, `FunctionName`, `ClassName`, `Parameter`, `CatchClause`, `ImportBinding`, … */
  readonly type: string;
  readonly name: IdentifierNode;
  readonly node: Node;
  readonly parent?: Node | null;
}

export interface Variable {
  readonly name: string;
  readonly scope: Scope;
  readonly identifiers: readonly IdentifierNode[];
  readonly references: readonly Reference[];
  readonly defs: readonly Definition[];
}

export interface Reference {
  readonly identifier: IdentifierNode;
  readonly from: Scope;
  readonly resolved: Variable | null;
  readonly writeExpr?: Node | null;
  readonly init?: boolean;
  /** TypeScript only: false for a use in a type. */
  readonly isValueReference?: boolean;
  isRead(): boolean;
  isWrite(): boolean;
}

export interface Scope {
  readonly type: string;
  readonly block: Node;
  readonly isStrict: boolean;
  readonly upper: Scope | null;
  readonly variableScope: Scope;
  readonly childScopes: readonly Scope[];
  readonly set: ReadonlyMap<string, Variable>;
  readonly variables: readonly Variable[];
  readonly references: readonly Reference[];
  /** References in or below this scope that it does not resolve. */
  readonly through: readonly Reference[];
}

export interface Scopes {
  readonly all: readonly Scope[];
  readonly global: Scope;
  /** Where top-level declarations live: the module's scope, or the global one in a script. */
  readonly top: Scope;
  readonly nodes: NodeIndex;
}

/** Scope analysis, done once per parsed source. */
export const scopesOf = memoize((source: ParsedSource): Scopes => {
  const nodes = new NodeIndex();
  const analyse = source.language.startsWith('js') ? analyseScopes : typeScriptScopes;
  const all = analyse(source, nodes);
  const global = all[0] as Scope;
  return { all, global, top: all.find(({ type }) => type === 'module') ?? global, nodes };
});

function typeScriptScopes(
  { program, sourceType }: ParsedSource,
  nodes: NodeIndex,
): readonly Scope[] {
  // The analyser reads `range`, to keep a parameter's default apart from the function's body.
  walk(program, (node) => {
    node.range = [node.start, node.end];
    nodes.add(node, node.type);
  });
  const require = createRequire(import.meta.url);
  const { analyze } = require('@typescript-eslint/scope-manager') as typeof TypeScriptScope;
  const options = { sourceType, childVisitorKeys: visitorKeys, lib: [], jsxPragma: null };
  return analyze(program as never, options).scopes as unknown as Scope[];
}
