import { type Node, visitorKeys } from 'oxc-parser';

// A symbol keeps the link out of JSON and generic walks. A Map could not hold a 50 MB tree.
const PARENT = Symbol('parent');

type Linked = Node & { [PARENT]?: Node | null };

/** Makes `parentOf` work below `root`. `visit` hears of every node, in no set order. */
export function linkParents(root: Node, visit?: (node: Node) => void): void {
  if (PARENT in root && !visit) return;
  (root as Linked)[PARENT] ??= null;
  const pending: Node[] = [root];
  const adopt = (child: Linked | null | undefined, parent: Node): void => {
    if (!child) return;
    child[PARENT] = parent;
    pending.push(child);
  };
  for (let node = pending.pop(); node; node = pending.pop()) {
    visit?.(node);
    const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
    for (const key of visitorKeys[node.type] ?? []) {
      const value = fields[key];
      if (Array.isArray(value)) for (const child of value) adopt(child, node);
      else adopt(value, node);
    }
  }
}

export function setParent(node: Node, parent: Node | null): void {
  (node as Linked)[PARENT] = parent;
}

export function parentOf(node: Node | null | undefined): Node | undefined {
  return (node as Linked | null | undefined)?.[PARENT] ?? undefined;
}

/** The nearest ancestor that passes `test`. */
export function findAncestor<Found extends Node>(
  node: Node,
  test: (ancestor: Node) => ancestor is Found,
): Found | undefined {
  for (let ancestor = parentOf(node); ancestor; ancestor = parentOf(ancestor)) {
    if (test(ancestor)) return ancestor;
  }
  return undefined;
}
