import { type Node, visitorKeys } from 'oxc-parser';

export type { Node };
export type NodeOfType<Type extends Node['type']> = Node & { type: Type };

export const STATEMENT_LISTS = new Set(['Program', 'BlockStatement', 'StaticBlock', 'SwitchCase']);

type Fields = Record<string, Node | (Node | null)[] | null | undefined>;

const NO_KEYS: readonly string[] = [];

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  pushChildren(node, children);
  return children.reverse();
}

/**
 * Visits nodes in source order, parents first. Return false to skip a node's children.
 * `ancestors` runs from the root to the parent, and is reused between calls.
 * It keeps its own stack, because minified code nests deeper than the call stack allows.
 */
export function walk(
  root: Node,
  enter: (node: Node, ancestors: readonly Node[]) => boolean | void,
  leave?: (node: Node) => void,
): void {
  const ancestors: Node[] = [];
  // Null marks the end of the innermost ancestor's children.
  const pending: (Node | null)[] = [root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node === null) {
      const finished = ancestors.pop() as Node;
      leave?.(finished);
    } else if (enter(node, ancestors) !== false) {
      ancestors.push(node);
      pending.push(null);
      pushChildren(node, pending);
    }
  }
}

/** Last first, and with no list in between: this runs for every node of every walk. */
function pushChildren(node: Node, pending: (Node | null)[]): void {
  // Half of all nodes are of these kinds, and a key that varies is slow to read.
  const { type } = node;
  if (type === 'MemberExpression') return void pending.push(node.property, node.object);
  if (type === 'Literal' || (type === 'Identifier' && !node.typeAnnotation && !node.decorators))
    return;
  const keys = visitorKeys[type] ?? NO_KEYS;
  for (let key = keys.length - 1; key >= 0; key--) {
    const value = (node as unknown as Fields)[keys[key] as string];
    if (!Array.isArray(value)) {
      if (value) pending.push(value);
      continue;
    }
    for (let index = value.length - 1; index >= 0; index--) {
      const child = value[index];
      if (child) pending.push(child);
    }
  }
}

export type FunctionNode = NodeOfType<
  'FunctionDeclaration' | 'FunctionExpression' | 'ArrowFunctionExpression'
>;

export function isFunction(node: Node): node is FunctionNode {
  return (
    node.type === 'FunctionDeclaration' ||
    node.type === 'FunctionExpression' ||
    node.type === 'ArrowFunctionExpression'
  );
}

/** The text of a string literal, or of a template with no substitutions. */
export function stringValueOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

/** The name in `a.name`, `a["name"]`, `{ name: … }` or a class member, where it is fixed. */
export function propertyNameOf(node: Node): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : 'key' in node && node.key;
  if (!key) return undefined;
  const isComputed = 'computed' in node && node.computed;
  return key.type === 'Identifier' && !isComputed ? key.name : stringValueOf(key);
}

/** True for the identifier in `a.name`, `{ name: … }` or a class member. */
export function isPropertyName(node: Node, parent: Node | undefined): boolean {
  if (!parent || ('computed' in parent && parent.computed)) return false;
  if (parent.type === 'MemberExpression') return parent.property === node;
  return 'key' in parent && parent.key === node;
}
