// What an identifier does, told from the nodes above it.
import { parentOf } from '../parents.ts';
import type { IdentifierNode } from '../scope.ts';
import type { Node } from '../walk.ts';
import type { ScopeRecord } from './records.ts';

export function noteIdentifier(name: IdentifierNode, scope: ScopeRecord): void {
  // Outermost first.
  let defaults: Node[] | undefined;
  let target: Node = name;
  let owner = parentOf(name) as Node;
  while (isPartOfPattern(target, owner)) {
    if (owner.type === 'AssignmentPattern') (defaults ??= []).unshift(owner.right);
    target = owner;
    owner = parentOf(owner) as Node;
  }
  switch (owner.type) {
    case 'VariableDeclarator': {
      if (owner.id !== target) break;
      const parent = parentOf(owner) as Node & { kind: string };
      const home = parent.kind === 'var' ? scope.variableScope : scope;
      home.declare(name.name, { type: 'Variable', name, node: owner, parent });
      noteWrites(name, scope, defaults, owner.init ?? undefined, true);
      return noteWrites(name, scope, undefined, iteratedBy(parent), true);
    }
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      if (owner.body === target) break;
      scope.declare(name.name, { type: 'Parameter', name, node: owner, parent: null });
      return noteWrites(name, scope, defaults, undefined, true);
    case 'CatchClause':
      scope.declare(name.name, { type: 'CatchClause', name, node: owner, parent: null });
      return noteWrites(name, scope, defaults, undefined, true);
    case 'AssignmentExpression':
      if (owner.left !== target) break;
      if (owner.operator !== '=') return scope.use(name, 'update', owner.right, false);
      return noteWrites(name, scope, defaults, owner.right, false);
    case 'ForInStatement':
    case 'ForOfStatement':
      if (owner.left !== target) break;
      return noteWrites(name, scope, defaults, owner.right, false);
    case 'UpdateExpression':
      return scope.use(name, 'update', null, false);
  }
  scope.use(name, 'read');
}

function isPartOfPattern(node: Node, parent: Node): boolean {
  switch (parent.type) {
    case 'ArrayPattern':
    case 'ObjectPattern':
    case 'RestElement':
      return true;
    case 'AssignmentPattern':
      return parent.left === node;
    case 'Property':
      return parent.value === node && parentOf(parent)?.type === 'ObjectPattern';
    default:
      return false;
  }
}

/** The `list` of `for (const item of list)`. */
function iteratedBy(declaration: Node): Node | undefined {
  const loop = parentOf(declaration);
  const isLoop = loop?.type === 'ForInStatement' || loop?.type === 'ForOfStatement';
  return isLoop && loop.left === declaration ? loop.right : undefined;
}

/** A name gets one write for each value that it may be given. */
function noteWrites(
  name: IdentifierNode,
  scope: ScopeRecord,
  defaults: readonly Node[] | undefined,
  value: Node | undefined,
  isInitial: boolean,
): void {
  if (defaults) for (const fallback of defaults) scope.use(name, 'write', fallback, isInitial);
  if (value) scope.use(name, 'write', value, isInitial);
}
