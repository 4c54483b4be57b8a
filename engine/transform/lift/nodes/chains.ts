// Spells guards, and the value that they guard, as one optional chain.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import type { Span } from '../../../code/edit.ts';
import { contains } from '../../../code/spans.ts';
import { type Node, propertyNameOf } from '../../../code/walk.ts';
import type { LiftContext } from '../lift.ts';
import { type Piece, enclosed } from './node-lift.ts';
import { type Guard, guardsOf, isUndefined, localOf, storeOf } from './null-guards.ts';

interface Guarded {
  readonly guards: readonly Guard[];
  readonly value: Node;
}

/** `a == null ? undefined : value`, either way round. */
function guardedOf(node: Node, context: LiftContext): Guarded | undefined {
  if (node.type !== 'ConditionalExpression') return undefined;
  const { guards, isTrueIfPresent } = guardsOf(node.test, context) ?? {};
  const arms = [node.consequent, node.alternate] as const;
  const [value, otherwise] = isTrueIfPresent ? arms : [arms[1], arms[0]];
  return guards && isUndefined(otherwise) ? { guards, value } : undefined;
}

/** Compilers nest one chain's guards in the value that is tested, or in the value that is guarded. */
function flattened({ guards, value }: Guarded, context: LiftContext): Guarded {
  const [first, ...others] = guards as [Guard, ...Guard[]];
  const [before, after] = [first.value, value].map((node) => guardedOf(node, context));
  if (before) {
    const all = [...before.guards, { ...first, value: before.value }, ...others];
    return flattened({ guards: all, value }, context);
  }
  return after
    ? flattened({ guards: [...guards, ...after.guards], value: after.value }, context)
    : { guards, value };
}

export function argumentList(given: readonly Node[]): Piece[] {
  const each = given.map((one) => (one.type === 'SpreadElement' ? [one] : enclosed(one)));
  return enclosed(...each.flatMap((pieces, index) => (index > 0 ? [', ', ...pieces] : pieces)));
}

/** Whether each use of the temporaries is in `whole`, and goes with it. */
export function takesAllUses(
  temporaries: readonly Binding[],
  whole: Span,
  pieces: Piece[],
): boolean {
  const stays = (use: Span): boolean =>
    !contains(whole, use) ||
    pieces.some((piece) => typeof piece !== 'string' && contains(piece, use));
  return temporaries.every(
    ({ kind, references }) => kind !== 'param' && !references.some((use) => stays(use.identifier)),
  );
}

class Chain {
  readonly temporaries: Binding[] = [];
  /** The calls that only hand a method its object, and the stores of those objects. */
  private readonly rebound = new Set<Node>();

  /** Notes `t.call(a, …)` at the start of `next`, where `t` was read from `a`. */
  findReceiver({ value, holder }: Guard, next: Node): void {
    if (value.type !== 'MemberExpression') return;
    let call = next;
    const startsChain = (node: Node): boolean =>
      node.type === 'CallExpression' &&
      node.callee.type === 'MemberExpression' &&
      bindingOf(node.callee.object) === holder;
    while (!startsChain(call)) {
      const inner = storeOf(call)?.[1] ?? startOf(call);
      if (!inner) return;
      call = inner;
    }
    if (call.type !== 'CallExpression' || propertyNameOf(call.callee) !== 'call') return;
    const [[receiver], { object }] = [call.arguments, value];
    const [stored] = storeOf(object) ?? [];
    const isThis = receiver?.type === 'ThisExpression' && object.type === 'ThisExpression';
    const named = localOf(receiver);
    if (!isThis && (!named || named !== (stored ?? bindingOf(object)))) return;
    this.rebound.add(call);
    if (!stored) return;
    this.rebound.add(object);
    this.temporaries.push(stored);
  }

  /** The start of the chain. */
  root(node: Node): Piece[] {
    if (node.type !== 'MemberExpression' || !this.rebound.has(node.object)) return enclosed(node);
    return [...enclosed(storeOf(node.object)?.[1] as Node), ...keyOf(node, '')];
  }

  /** What follows `holder` in `node`. Undefined if it does not start with that. */
  tail(node: Node, holder: Binding): Piece[] | undefined {
    const stored = this.rebound.has(node) ? storeOf(node)?.[1] : undefined;
    if (stored) return this.tail(stored, holder);
    const start = startOf(node);
    if (!start) return undefined;
    if (node.type === 'CallExpression' && this.rebound.has(node)) {
      return ['?.', ...argumentList(node.arguments.slice(1))];
    }
    const isFirst = bindingOf(start) === holder;
    const before = isFirst ? [] : this.tail(start, holder);
    const mark = isFirst ? '?.' : '';
    if (!before) return undefined;
    if (node.type === 'MemberExpression') return [...before, ...keyOf(node, mark)];
    return node.type === 'CallExpression'
      ? [...before, mark, ...argumentList(node.arguments)]
      : undefined;
  }
}

function startOf(node: Node): Node | undefined {
  if (node.type === 'MemberExpression') return node.object;
  return node.type === 'CallExpression' ? node.callee : undefined;
}

function keyOf({ computed, property }: Node & { type: 'MemberExpression' }, mark: string): Piece[] {
  return computed ? [`${mark}[`, property, ']'] : [mark || '.', property];
}

/** `whole` is the code that the chain takes the place of. */
export function chainOf(guarded: Guarded, whole: Span, context: LiftContext): Piece[] | undefined {
  const { guards, value } = flattened(guarded, context);
  const chain = new Chain();
  const nextAfter = (index: number): Node => guards[index + 1]?.value ?? value;
  if (context.grants('call-and-apply')) {
    guards.forEach((guard, index) => chain.findReceiver(guard, nextAfter(index)));
  }
  const pieces = chain.root((guards[0] as Guard).value);
  for (const [index, { value: tested, holder, isTemporary }] of guards.entries()) {
    const tail = chain.tail(nextAfter(index), holder);
    // `a.b?.()` would hand the function a `this`.
    const gainsThis = tested.type === 'MemberExpression' && isCalled(holder, nextAfter(index));
    if (!tail || gainsThis) return undefined;
    pieces.push(...tail);
    if (isTemporary) chain.temporaries.push(holder);
  }
  return takesAllUses(chain.temporaries, whole, pieces) ? enclosed(...pieces) : undefined;
}

function isCalled(holder: Binding, node: Node): boolean {
  const start = startOf(node);
  if (!start) return false;
  return bindingOf(start) === holder ? node.type === 'CallExpression' : isCalled(holder, start);
}
