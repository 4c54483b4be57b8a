// Cuts a bundle into the pieces that its modules gave it.
import type { Span } from '../../../code/edit.ts';
import { indexFrom } from '../../../code/spans.ts';
import { type FunctionNode, type Node, isFunction, walk } from '../../../code/walk.ts';
import type { MappedSource } from '../bundles.ts';
import type { Segment } from './segments.ts';

/** A statement, declarator or expression at a module's top level, or a whole module of a table. */
export interface Piece extends Span {
  readonly node: Node;
  /** Undefined for what the bundler wrote, or made of a file that is not in the map. */
  readonly owner: MappedSource | undefined;
}

export interface Layout {
  /** In the order of the text. */
  readonly pieces: Piece[];
  /** The functions of webpack's table, by module id. Each is one piece, or else holds several. */
  readonly factories: Map<string, FunctionNode>;
}

/** A minifier joins the statements of neighbouring modules. */
function partsOf(node: Node): Node[] {
  if (node.type === 'VariableDeclaration') return node.declarations;
  if (node.type === 'SequenceExpression') return node.expressions.flatMap(partsOf);
  if (node.type === 'ReturnStatement') return node.argument ? partsOf(node.argument) : [];
  if (node.type === 'EmptyStatement') return [];
  if (node.type !== 'ExpressionStatement') return [node];
  return node.directive ? [] : partsOf(node.expression);
}

function bodyOf({ body }: FunctionNode): Node[] {
  if (!body) return [];
  return body.type === 'BlockStatement' ? body.body.flatMap(partsOf) : partsOf(body);
}

/** The functions that a piece calls at once, or hands to one that it does, as UMD has it. */
function wrappersIn(node: Node | null): FunctionNode[] {
  if (node?.type === 'VariableDeclarator') return wrappersIn(node.init);
  if (node?.type === 'UnaryExpression') return wrappersIn(node.argument);
  if (node?.type === 'AssignmentExpression') return wrappersIn(node.right);
  if (node?.type !== 'CallExpression' || !isFunction(node.callee)) return [];
  const inner = node.arguments.flatMap((argument) => (isFunction(argument) ? [argument] : []));
  return [...inner, node.callee];
}

/** Webpack's modules by id, if this is a table of them. */
function entriesOf(node: Node): [string, FunctionNode][] {
  const entries: [string, Node][] = [];
  if (node.type === 'ArrayExpression') {
    for (const [id, element] of node.elements.entries())
      if (element) entries.push([String(id), element]);
  } else if (node.type === 'ObjectExpression') {
    for (const property of node.properties) {
      if (property.type !== 'Property') return [];
      const { key, value } = property;
      if (key.type === 'Literal') entries.push([String(key.value), value]);
      else if (key.type === 'Identifier') entries.push([key.name, value]);
    }
  }
  const factories = entries.filter((entry): entry is [string, FunctionNode] =>
    isFunction(entry[1]),
  );
  return factories.length === entries.length ? factories : [];
}

/** `known` is a table that is no literal of ids, as Turbopack's. */
export function findLayout(
  program: Node,
  segments: readonly Segment[],
  hasTable: boolean,
  known: readonly [string, FunctionNode][],
): Layout {
  const layout: Layout = { pieces: [], factories: new Map() };
  const firstSegmentOf = ({ start, end }: Span): Segment | undefined => {
    for (let at = indexFrom(segments, start); (segments[at]?.start ?? end) < end; at++)
      if (segments[at]?.index !== -1) return segments[at];
    return undefined;
  };
  const ownerOf = (node: Node): MappedSource | undefined => {
    // The function that it calls may have been moved here from another module.
    const given = node.type === 'CallExpression' && isFunction(node.callee) ? node.arguments : [];
    const caller = given
      .filter((one) => !isFunction(one))
      .map(firstSegmentOf)
      .find(Boolean)?.source;
    if (caller) return caller;
    // A minifier may map `var` or a joined statement to the module before.
    const value = node.type === 'VariableDeclarator' && !firstSegmentOf(node.id) && node.init;
    return firstSegmentOf(value || node)?.source;
  };
  const isOwnCode = (node: Node): boolean => {
    const first = firstSegmentOf(node);
    return first?.source !== undefined && first.start <= node.start + 1;
  };
  const countOwners = (nodes: readonly Node[]): number =>
    new Set(nodes.flatMap((node) => ownerOf(node) ?? [])).size;

  const addTable = (table: readonly [string, FunctionNode][]): void => {
    for (const [id, factory] of table) {
      layout.factories.set(id, factory);
      const parts = bodyOf(factory);
      const owner = parts.map(ownerOf).findLast(Boolean);
      if (countOwners(parts) > 1) collect(parts, false);
      else layout.pieces.push({ node: factory, start: factory.start, end: factory.end, owner });
    }
  };

  const takeTable = (part: Node): boolean => {
    let table: [string, FunctionNode][] = [];
    walk(part, (node) => {
      if (table.length === 0) table = entriesOf(node);
      return table.length === 0 && !isFunction(node);
    });
    if (countOwners(table.map(([, factory]) => factory)) === 0) return false;
    addTable(table);
    return true;
  };

  const collect = (parts: readonly Node[], isOutside: boolean): void => {
    for (const part of parts) {
      const mayBeTable = hasTable && isOutside && layout.factories.size === 0;
      const hasTaken = mayBeTable && !isOwnCode(part) && takeTable(part);
      const host = wrappersIn(part).find((wrapper) => {
        if (hasTaken) return layout.pieces.every(({ start }) => start < wrapper.start);
        const inner = bodyOf(wrapper);
        if (parts.length === 1 && isOutside) return inner.some(ownerOf);
        return countOwners(inner) > (isOwnCode(part) ? 2 : 1);
      });
      if (host) collect(bodyOf(host), isOutside);
      else if (!hasTaken)
        layout.pieces.push({ node: part, start: part.start, end: part.end, owner: ownerOf(part) });
    }
  };

  if (known.length > 0) addTable(known);
  else collect(program.type === 'Program' ? program.body.flatMap(partsOf) : [], true);
  layout.pieces.sort((a, b) => a.start - b.start);
  return layout;
}
