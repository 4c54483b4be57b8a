// Finds the parts of what compilers make of `for…of`. Match checks the code between them.
import { type Binding, bindingOf, isGlobalNamed } from '../../../code/bindings.ts';
import type { TextEdit } from '../../../code/edit.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { contains } from '../../../code/spans.ts';
import { valueWrittenTo } from '../../../code/values.ts';
import {
  type Node,
  type NodeOfType,
  isFunction,
  propertyNameOf,
  walk,
} from '../../../code/walk.ts';
import type { LiftContext } from '../lift.ts';
import { removeDeclarators } from '../variables/variable.ts';
import { type NodeLift, type Piece, enclosed, respell } from './node-lift.ts';
import { localOf } from './null-guards.ts';
import { methodCallOf } from './spreads.ts';

type Loop = NodeOfType<'ForStatement'>;

interface Turn {
  readonly declaration: NodeOfType<'VariableDeclaration'>;
  readonly target: Node;
  readonly element: NodeOfType<'MemberExpression'>;
}

/** The `const a = step.value` that a body starts with. */
function turnOf({ body }: Loop): Turn | undefined {
  const declaration = body.type === 'BlockStatement' ? body.body[0] : undefined;
  if (declaration?.type !== 'VariableDeclaration' || declaration.declarations.length > 1)
    return undefined;
  const { id: target, init: element } = declaration.declarations[0] ?? {};
  const isTarget = target?.type === 'ArrayPattern' || !!localOf(target);
  return target && isTarget && element?.type === 'MemberExpression'
    ? { declaration, target, element }
    : undefined;
}

function suspends(body: Node): boolean {
  let found = false;
  walk(
    body,
    (node) => !(found ||= /^(Await|Yield)Expression$/.test(node.type)) && !isFunction(node),
  );
  return found;
}

function firstValueOf(binding: Binding | undefined): Node | undefined {
  const write = binding?.references.find((use) => use.isWrite());
  return write && valueWrittenTo(write.identifier);
}

function forOf(
  whole: Node,
  loop: Loop,
  { declaration, target }: Turn,
  subject: Piece,
  { text }: ParsedSource,
): TextEdit[] {
  const head = `for (${declaration.kind} ${text.slice(target.start, target.end)} of `;
  const rest = { start: declaration.end, end: loop.body.end };
  return respell(whole, [head, ...enclosed(subject), ') {', rest]);
}

/** TypeScript's `for (var i = 0, list = a; i < list.length; i++) { var b = list[i]; … }`. */
export const indexLoop: NodeLift = (node, source, context) => {
  if (node.type !== 'ForStatement' || node.init?.type !== 'VariableDeclaration') return undefined;
  const [counter, copy, ...more] = node.init.declarations;
  const turn = turnOf(node);
  if (!turn || !counter || !copy?.init || more.length > 0 || !context.grants('iterables'))
    return undefined;
  const [index, list] = [localOf(counter.id), localOf(copy.id)];
  const { object, property } = turn.element;
  const isElement = bindingOf(object) === list && bindingOf(property) === index;
  const isFromStart = counter.init?.type === 'Literal' && counter.init.value === 0;
  const isPrivate = index?.references.length === 4 && list?.references.length === 3;
  return isElement && isFromStart && isPrivate && !suspends(node.body)
    ? forOf(node, node, turn, copy.init, source)
    : undefined;
};

/** What `values(a)`, `createForOfIteratorHelper(a)` or `a[Symbol.iterator]()` goes through. */
function subjectOf(start: Node | undefined, context: LiftContext): Node | undefined {
  const call = start?.type === 'SequenceExpression' ? start.expressions.at(-1) : start;
  if (call?.type !== 'CallExpression') return undefined;
  const { callee, arguments: given } = call;
  if (/^(values|forOf)$/.test(context.helperOf(callee) ?? ''))
    return given.length === 1 ? given[0] : undefined;
  if (callee.type !== 'MemberExpression' || callee.property.type !== 'MemberExpression')
    return undefined;
  const isIterator =
    isGlobalNamed(callee.property.object, 'Symbol') &&
    propertyNameOf(callee.property) === 'iterator';
  return isIterator ? callee.object : undefined;
}

/** A loop over an iterator, in the `try` that closes it. */
export const iteratorLoop: NodeLift = (node, source, context) => {
  const loop = node.type === 'TryStatement' && node.finalizer ? node.block.body.at(-1) : undefined;
  const turn = loop?.type === 'ForStatement' ? turnOf(loop) : undefined;
  if (loop?.type !== 'ForStatement' || !turn || propertyNameOf(turn.element) !== 'value')
    return undefined;
  const next = firstValueOf(localOf(turn.element.object));
  const iterator = localOf((methodCallOf(next, 'next') ?? methodCallOf(next, 'n'))?.[0]);
  const subject = subjectOf(firstValueOf(iterator), context);
  if (!subject || !context.grants('iterables') || suspends(loop.body)) return undefined;

  // The iterator, and the flags that say how the loop ended, may get their first values before the `try`.
  const setup = new Set<Node>();
  walk(node, (inner) => {
    if (inner === loop.body || inner === subject) return false;
    const binding = context.helperOf(inner) ? undefined : bindingOf(inner);
    const declarator = binding?.defs[0]?.node;
    const hasValue = declarator?.type === 'VariableDeclarator' && !!declarator.init;
    const isOwn = binding?.references.every((use) => use.init || contains(node, use.identifier));
    if (hasValue && isOwn && !contains(node, declarator)) setup.add(declarator);
    return true;
  });
  const piece = contains(node, subject) ? subject : source.text.slice(subject.start, subject.end);
  return [...removeDeclarators([...setup]), ...forOf(node, loop, turn, piece, source)];
};
