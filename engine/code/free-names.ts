import type { ParsedSource } from './parse.ts';
import { type IdentifierNode, scopesOf } from './scope.ts';
import { type FunctionNode, type Node, type NodeOfType, isFunction, walk } from './walk.ts';

export interface FreeNames {
  /** Uses of names that nothing in the file declares, in source order. Types are left out. */
  readonly references: readonly IdentifierNode[];
  /** Names declared at the top level. In a classic script they are globals. */
  readonly topLevel: readonly string[];
}

type Visit = (node: Node, ancestors: readonly Node[]) => void;

/**
 * Finds what a file needs from outside, and shows each node to `visit` on the way. For JavaScript
 * it forgets a scope on leaving it, which takes a fraction of the time and memory of `scopesOf`.
 */
export function findFreeNames(source: ParsedSource, visit?: Visit): FreeNames {
  if (source.language === 'ts' || source.language === 'tsx') return fromFullAnalysis(source, visit);
  const resolver = new Resolver(source);
  walk(
    source.program,
    (node, ancestors) => {
      resolver.enter(node, ancestors[ancestors.length - 1]);
      visit?.(node, ancestors);
    },
    (node) => resolver.leave(node),
  );
  return resolver.result();
}

function fromFullAnalysis(source: ParsedSource, visit?: Visit): FreeNames {
  if (visit) walk(source.program, visit);
  const { global, top } = scopesOf(source);
  const references = global.through
    .filter((use) => use.isValueReference !== false && !top.set.has(use.identifier.name))
    .map((use) => use.identifier);
  return { references: inOrder(references), topLevel: [...top.set.keys()] };
}

function inOrder(references: readonly IdentifierNode[]): IdentifierNode[] {
  return [...new Set(references)].sort((a, b) => a.start - b.start);
}

interface OpenScope {
  /** The node whose end closes the scope. */
  readonly node: Node;
  readonly isStrict: boolean;
  /** Where a `var` declared here lives. Null where that is this scope. */
  readonly hoistsTo: OpenScope | null;
  /** Where this scope's part of the pending references begins. */
  readonly firstPending: number;
  names?: Set<string>;
  /** Inside `with`, any name may be a property of its object. */
  resolvesAll?: boolean;
}

class Resolver {
  private readonly pending: IdentifierNode[] = [];
  private readonly outer: OpenScope[] = [];
  private scope: OpenScope;

  constructor({ program, sourceType }: ParsedSource) {
    const isStrict = sourceType === 'module' || saysUseStrict(program.body);
    this.scope = { node: program, isStrict, hoistsTo: null, firstPending: 0 };
  }

  enter(node: Node, parent: Node | undefined): void {
    if (parent?.type === 'WithStatement' && parent.body === node) {
      this.open(node).resolvesAll = true;
    }
    switch (node.type) {
      case 'Identifier':
        // A declaration's own name counts as a use. It resolves to itself.
        if (namesVariable(node, parent as Node)) this.pending.push(node);
        return;
      case 'JSXIdentifier':
        if (namesComponent(node, parent as Node)) this.pending.push(node);
        return;
      case 'VariableDeclaration': {
        const scope = node.kind === 'var' ? this.varScope() : this.scope;
        for (const { id } of node.declarations) declare(scope, id);
        return;
      }
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.enterFunction(node as FunctionNode);
      case 'ClassDeclaration':
      case 'ClassExpression':
        if (node.type === 'ClassDeclaration') declare(this.scope, node.id);
        return declare(this.open(node, { isStrict: true }), node.id);
      case 'BlockStatement':
        // A body has its own scope, because parameter defaults cannot see its variables.
        return void this.open(node, { holdsVars: isFunction(parent as Node) });
      case 'StaticBlock':
        return void this.open(node, { holdsVars: true });
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        return void this.open(node);
      case 'SwitchCase':
        if (this.scope.node !== parent) this.open(parent as Node);
        return;
      case 'CatchClause':
        return declare(this.open(node), node.param);
      case 'ImportDeclaration':
        for (const { local } of node.specifiers) declare(this.scope, local);
        return;
      case 'ExportNamedDeclaration':
      case 'ExportAllDeclaration':
        // The names in `export { a } from` belong to the other file.
        if (node.source) this.open(node).resolvesAll = true;
    }
  }

  leave(node: Node): void {
    while (this.scope.node === node && this.outer.length > 0) {
      this.resolve();
      this.scope = this.outer.pop() as OpenScope;
    }
  }

  result(): FreeNames {
    this.resolve();
    return { references: inOrder(this.pending), topLevel: [...(this.scope.names ?? [])] };
  }

  private enterFunction(node: FunctionNode): void {
    if (node.type === 'FunctionDeclaration') {
      declare(this.scope, node.id);
      // In sloppy code a plain function in a block is also a variable of the enclosing function.
      const isPlain = !node.async && !node.generator;
      if (isPlain && !this.scope.isStrict) declare(this.varScope(), node.id);
    }
    const isStrict = node.body?.type === 'BlockStatement' && saysUseStrict(node.body.body);
    const scope = this.open(node, { isStrict, holdsVars: true });
    declare(scope, node.id);
    for (const parameter of node.params) declare(scope, parameter);
    if (node.type !== 'ArrowFunctionExpression') (scope.names ??= new Set()).add('arguments');
  }

  private varScope(): OpenScope {
    return this.scope.hoistsTo ?? this.scope;
  }

  private open(node: Node, { isStrict = false, holdsVars = false } = {}): OpenScope {
    this.outer.push(this.scope);
    this.scope = {
      node,
      isStrict: isStrict || this.scope.isStrict,
      hoistsTo: holdsVars ? null : this.varScope(),
      firstPending: this.pending.length,
      names: undefined,
      resolvesAll: false,
    };
    return this.scope;
  }

  /** Drops the pending references that the current scope declares. */
  private resolve(): void {
    const { pending } = this;
    const { names, resolvesAll, firstPending } = this.scope;
    if (!names && !resolvesAll) return;
    let kept = firstPending;
    for (let index = firstPending; !resolvesAll && index < pending.length; index++) {
      const reference = pending[index] as IdentifierNode;
      if (!names?.has(reference.name)) pending[kept++] = reference;
    }
    pending.length = kept;
  }
}

function saysUseStrict(statements: readonly Node[]): boolean {
  for (const statement of statements) {
    if (!('directive' in statement) || !statement.directive) return false;
    if (statement.directive === 'use strict') return true;
  }
  return false;
}

function declare(scope: OpenScope, pattern: Node | null | undefined): void {
  switch (pattern?.type) {
    case 'Identifier':
      return void (scope.names ??= new Set()).add(pattern.name);
    case 'ObjectPattern':
      return pattern.properties.forEach((property) => declare(scope, property));
    case 'ArrayPattern':
      return pattern.elements.forEach((element) => declare(scope, element));
    case 'Property':
      return declare(scope, pattern.value);
    case 'AssignmentPattern':
      return declare(scope, pattern.left);
    case 'RestElement':
      return declare(scope, pattern.argument);
  }
}

function namesVariable(node: Node, parent: Node): boolean {
  switch (parent.type) {
    case 'MemberExpression':
      return parent.computed || parent.object === node;
    case 'Property':
    case 'MethodDefinition':
    case 'PropertyDefinition':
    case 'AccessorProperty':
      return parent.computed || parent.value === node;
    case 'ExportSpecifier':
      return parent.local === node;
    case 'ImportSpecifier':
    case 'ImportAttribute':
    case 'LabeledStatement':
    case 'BreakStatement':
    case 'ContinueStatement':
    case 'MetaProperty':
      return false;
    default:
      return true;
  }
}

function namesComponent(node: NodeOfType<'JSXIdentifier'>, parent: Node): boolean {
  if (parent.type === 'JSXMemberExpression') return parent.object === node && node.name !== 'this';
  return parent.type === 'JSXOpeningElement' && !/^[a-z]|-/.test(node.name);
}
