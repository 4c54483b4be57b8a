import type { Node, NodeOfType } from './walk.ts';

/** The kinds of node that analyses of a whole script look for. */
const INDEXED_TYPES = [
  'BinaryExpression',
  'CallExpression',
  'ForInStatement',
  'JSXElement',
  'JSXFragment',
  'MemberExpression',
  'NewExpression',
  'ObjectPattern',
  'SpreadElement',
  'TemplateLiteral',
] as const;

type IndexedType = (typeof INDEXED_TYPES)[number];

/** Filled while the scopes are found, which saves each analysis a walk of its own. */
export class NodeIndex {
  readonly #lists = new Map<string, Node[]>(INDEXED_TYPES.map((type) => [type, []]));

  add(node: Node, type: string): void {
    this.#lists.get(type)?.push(node);
  }

  of<Type extends IndexedType>(type: Type): readonly NodeOfType<Type>[] {
    return this.#lists.get(type) as NodeOfType<Type>[];
  }
}
