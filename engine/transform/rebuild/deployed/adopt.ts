// A component's compiler writes code that it maps to nothing: templates, and calls that go with them.
import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { indexFrom, spanAt } from '../../../code/spans.ts';
import { type Node, isFunction } from '../../../code/walk.ts';
import type { MappedSource } from '../bundles.ts';
import type { Piece } from './pieces.ts';
import { type Segment } from './segments.ts';

export const COMPONENT_FILE = /\.(vue|svelte|svelte\.js)$/;

function componentOrNone(source: MappedSource | undefined): MappedSource | undefined {
  return source && COMPONENT_FILE.test(source.path) ? source : undefined;
}

/** Gives such pieces to the component that alone uses them, or that they follow. */
export function adoptComponentCode(pieces: Piece[], segments: readonly Segment[]): void {
  const userOf = (use: Node): MappedSource | undefined => {
    const piece = spanAt(pieces, use.start);
    if (!piece?.owner || componentOrNone(piece.owner)) return piece?.owner;
    // A component that is used once may have been moved into the module that uses it.
    let moved: MappedSource | undefined;
    for (let up = parentOf(use); up && up !== piece.node; up = parentOf(up))
      if (isFunction(up)) moved = segments[indexFrom(segments, up.start)]?.source;
    return componentOrNone(moved);
  };
  for (const [at, piece] of [...pieces.entries()].toReversed()) {
    const { node, owner } = piece;
    const value = node.type === 'VariableDeclarator' ? node.init : undefined;
    if (owner || !value || isFunction(value) || value.type === 'Literal' || !('id' in node))
      continue;
    const reads = (bindingOf(node.id)?.references ?? []).filter((use) => use.isRead());
    const [user, second] = new Set(reads.map(({ identifier }) => userOf(identifier)));
    const next = pieces.slice(at).find((one) => one.owner)?.owner;
    const isBeside = next === user || !componentOrNone(next);
    if (user && !second && isBeside && !followsComponent(pieces, at))
      pieces[at] = { ...piece, owner: user };
  }
  for (const [at, piece] of pieces.entries()) {
    const before = componentOrNone(pieces[at - 1]?.owner);
    const isItsCall =
      piece.node.type === 'CallExpression' && piece.node.callee.type === 'Identifier';
    if (!piece.owner && before && (isItsCall || followsComponent(pieces, at)))
      pieces[at] = { ...piece, owner: before };
  }
}

/** `const Component = finish(options, [["__scopeId", …]])`, right after `options`. */
function followsComponent(pieces: readonly Piece[], at: number): boolean {
  const node = pieces[at]?.node;
  const value = node?.type === 'VariableDeclarator' ? node.init : undefined;
  const options = value?.type === 'CallExpression' ? bindingOf(value.arguments[0]) : undefined;
  return componentOrNone(options && spanAt(pieces, options.offset)?.owner) !== undefined;
}
