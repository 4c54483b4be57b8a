// Arguments and the elements of an array keep their places, however few of them the map names.
import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { isCall } from '../../../code/values.ts';
import { type Node, propertyNameOf, walk } from '../../../code/walk.ts';
import { forEachLeaf, leafOf, unwrap } from './leaves.ts';
import { shapeOf, useOf } from './operators.ts';
import type { Misfit, Pairing } from './pairing.ts';

type Items = readonly (Node | null)[];

/** `written[at]` is `deployed[at + shift]`: a lowered call may take `this` first. */
interface ListPair {
  readonly written: Items;
  readonly deployed: Items;
  readonly shift: number;
}

/** How far apart two items may be to be tried in each other's place. */
const REACH = 4;

function itemsOf(node: Node | undefined): Items | undefined {
  if (node?.type === 'ArrayExpression') return node.elements;
  return node && isCall(node) ? node.arguments : undefined;
}

/** The innermost list with an item that begins with this token. */
function placeOf(token: Node): [Items, number] | undefined {
  for (let node = token, up = parentOf(node); up; node = up, up = parentOf(node)) {
    const items = itemsOf(up);
    if (items?.includes(node)) return [items, items.indexOf(node)];
    if (up.start !== token.start) break;
  }
  return undefined;
}

function* listPairsOf(pairing: Pairing): Generator<ListPair> {
  for (const anchor of pairing.anchors) {
    const [a, b] = [useOf(anchor.written), useOf(anchor.deployed)];
    const [written, deployed] = [itemsOf(a?.user), itemsOf(b?.user)];
    const isCallee = a?.role === 'callee' && b?.role === 'callee';
    if (isCallee && written && written.length === deployed?.length)
      yield { written, deployed, shift: 0 };
  }
  const items = new Map<number, Node>();
  walk(pairing.parsed.program, (node) => {
    for (const item of itemsOf(node) ?? []) if (item) items.set(item.start, item);
  });
  for (const { leaf, offset, isExact } of pairing.landings) {
    const theirs = isExact && placeOf(leaf.node);
    const mine = items.get(offset);
    const written = mine && itemsOf(parentOf(mine));
    if (theirs && mine && written)
      yield { written, deployed: theirs[0], shift: theirs[1] - written.indexOf(mine) };
  }
}

class Likeness {
  private readonly pairing: Pairing;
  private readonly traits = new Map<Node, Set<unknown>>();

  constructor(pairing: Pairing) {
    this.pairing = pairing;
  }

  /** From 0 to 1: the share of their words, variables and shape that both have. */
  of(written: Node, deployed: Node): number {
    const [a, b] = [this.traitsOf(written), this.traitsOf(deployed)];
    const shared = [...a].filter((trait) => b.has(trait)).length;
    return shared && shared / (a.size + b.size - shared);
  }

  private traitsOf(item: Node): Set<unknown> {
    const known = this.traits.get(item);
    if (known) return known;
    const shape = shapeOf(unwrap(item));
    const traits = new Set<unknown>(shape && shape !== 'literal' ? [`shape ${shape}`] : []);
    const name = propertyNameOf(unwrap(item));
    if (name) traits.add(`last ${name}`);
    forEachLeaf(item, ({ node, kind, value }) => {
      const binding = kind === 'variable' ? bindingOf(node) : undefined;
      traits.add(binding ? (this.pairing.origins.get(binding) ?? binding) : String(value));
    });
    this.traits.set(item, traits);
    return traits;
  }
}

function findSwap(likeness: Likeness, { written, deployed, shift }: ListPair): Misfit | undefined {
  for (const [first, a] of written.entries()) {
    for (let second = first + 1; second <= first + REACH; second++) {
      const [b, x, y] = [written[second], deployed[first + shift], deployed[second + shift]];
      if (!a || !b || !x || !y) break;
      if ([a, b, x, y].some(({ type }) => type === 'SpreadElement')) return undefined;
      const gains = [likeness.of(a, y) - likeness.of(a, x), likeness.of(b, x) - likeness.of(b, y)];
      const isFound = Math.max(likeness.of(a, y), likeness.of(b, x)) >= 0.5;
      if (isFound && Math.min(...gains) >= 0 && Math.max(...gains) > 0)
        return { offset: a.start, message: 'has a list in another order', deployed: x };
    }
  }
  return undefined;
}

/** A negative number is two tokens, and the map names only the sign. */
function findOtherNumber({ written, deployed, shift }: ListPair): Misfit | undefined {
  const negated = (node: Node | null | undefined): unknown =>
    node?.type === 'UnaryExpression' && node.operator === '-' && leafOf(node.argument)?.value;
  for (const [at, item] of written.entries()) {
    const [has, needs] = [negated(item), negated(deployed[at + shift])];
    if (item && typeof has === 'number' && typeof needs === 'number' && has !== needs)
      return { offset: item.start, message: `has -${has} where the deployed code has -${needs}` };
  }
  return undefined;
}

function findOtherLength({ written, deployed, shift }: ListPair): Misfit | undefined {
  const isPlainArray = (items: Items): boolean =>
    items.every(
      (item) => parentOf(item)?.type === 'ArrayExpression' && item?.type !== 'SpreadElement',
    );
  const [first] = written;
  if (!first || written.length === deployed.length) return undefined;
  if (shift !== 0 || !isPlainArray(written) || !isPlainArray(deployed)) return undefined;
  const message = `has ${written.length} elements where the deployed code has ${deployed.length}`;
  return { offset: first.start, message, deployed: parentOf(deployed[0]) };
}

export function judgeLists(pairing: Pairing): Misfit | undefined {
  const likeness = new Likeness(pairing);
  const seen = new Set<Items>();
  for (const pair of listPairsOf(pairing)) {
    if (seen.has(pair.written)) continue;
    seen.add(pair.written);
    const misfit = findSwap(likeness, pair) ?? findOtherNumber(pair) ?? findOtherLength(pair);
    if (misfit) return misfit;
  }
  return undefined;
}
