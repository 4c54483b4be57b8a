// `a = f; a.apply(undefined, [await x])` → `f(await x)`. A compiler parks what comes before an await.
import { bindingOf, bindingsOf } from '../../../../code/bindings.ts';
import { type TextEdit, applyTextEdits } from '../../../../code/edit.ts';
import { parentOf } from '../../../../code/parents.ts';
import { type ParsedSource, tryParse } from '../../../../code/parse.ts';
import { contains } from '../../../../code/spans.ts';
import { type Node, isFunction, walk } from '../../../../code/walk.ts';
import { replace } from '../../lift.ts';
import { Copier, callOf, isEmptyValue, isSameName, walkOwn } from '../reading.ts';

const [OPENING, CLOSING] = ['class A extends B { async *m() {', '\n} }'];
const TEMPORARY = /^([\w$]{1,2}|_\w+|temp\d+)$/;
const MAX_PASSES = 40;

function waits(root: Node): boolean {
  let isThere = false;
  walkOwn(
    root,
    ({ type }) => void (isThere ||= type === 'AwaitExpression' || type === 'YieldExpression'),
    true,
  );
  return isThere;
}

function plainCall(copier: Copier, node: Node): TextEdit[] | undefined {
  const [zero, name] =
    node.type === 'SequenceExpression' && node.expressions.length === 2 ? node.expressions : [];
  if (zero?.type === 'Literal' && name?.type === 'Identifier' && name.name.startsWith('temp'))
    return [replace(node, name.name)];
  const [start, end, ...more] = callOf(node, 'concat') ?? [];
  if (
    start?.type === 'ArrayExpression' &&
    end?.type === 'ArrayExpression' &&
    more.length === 0 &&
    waits(node)
  ) {
    return [replace(node, `[${copier.list([...start.elements, ...end.elements])}]`)];
  }
  const applied = callOf(node, 'apply');
  const [callee, receiver, ...rest] = applied ?? callOf(node, 'call') ?? [];
  const given = applied ? rest[0]?.type === 'ArrayExpression' && rest[0].elements : rest;
  if (!callee || !receiver || !given || !given.some((one) => one && waits(one))) return undefined;
  const call = (text: string): TextEdit[] => [replace(node, `${text}(${copier.list(given)})`)];
  if (callee.type !== 'MemberExpression')
    return callee.type === 'Identifier' && isEmptyValue(receiver) ? call(callee.name) : undefined;
  const { object, property, computed } = callee;
  if (
    /^(Identifier|ThisExpression)$/.test(object.type) &&
    copier.of(object) === copier.of(receiver)
  )
    return call(copier.of(callee));
  const isParked =
    object.type === 'AssignmentExpression' &&
    isSameName(object.left, receiver) &&
    bindingOf(receiver)?.references.length === 2;
  const key = computed ? `[${copier.of(property)}]` : `.${copier.of(property)}`;
  return isParked ? call(`(${copier.of(object.right)})${key}`) : undefined;
}

/** Whether nothing but names and literals is worked out in a statement before `read`. */
function comesFirst(statement: Node, read: Node): boolean {
  let isFirst = true;
  walk(statement, (node) => {
    if (contains(node, read)) {
      const isBranch = /^(Logical|Conditional)Expression$|^IfStatement$/.test(node.type);
      const lead = 'left' in node ? node.left : 'test' in node ? node.test : undefined;
      isFirst &&=
        !isFunction(node) &&
        (isBranch
          ? !!lead && contains(lead, read)
          : !/^(For|While|Do|Try|Block|Labeled|SwitchCase)/.test(node.type));
    } else if (node.end <= read.start) {
      const isTarget = parentOf(node)?.type === 'AssignmentExpression';
      const isKey =
        (parentOf(node) as { property?: Node; key?: Node }).property === node ||
        (parentOf(node) as { key?: Node }).key === node;
      const isOuter =
        node.type === 'Identifier' &&
        !bindingOf(node) &&
        !isKey &&
        !isTarget &&
        node.name !== 'undefined';
      const isReceiver =
        (callOf(parentOf(node), 'apply') ?? callOf(parentOf(node), 'call'))?.[1] === node;
      isFirst &&=
        (!isOuter || isReceiver) &&
        /^(Identifier|Literal|ThisExpression|Property|(Member|Array|Object|Unary)Expression)$/.test(
          node.type,
        );
    }
    return isFirst;
  });
  return isFirst;
}

function putBack(copier: Copier, store: Node, next: Node | undefined): TextEdit[] | undefined {
  const work = store.type === 'ExpressionStatement' ? store.expression : undefined;
  if (!next || work?.type !== 'AssignmentExpression' || work.operator !== '=') return undefined;
  const { name = '', references = [] } = bindingOf(work.left) ?? {};
  const [, read, ...more] = references;
  if (
    !read ||
    read.isWrite() ||
    more.length > 0 ||
    !TEMPORARY.test(name) ||
    !contains(next, read.identifier)
  )
    return undefined;
  const head =
    next.type === 'IfStatement'
      ? next.test
      : next.type === 'SwitchStatement'
        ? next.discriminant
        : next;
  // A variable that holds an awaited value is the author's, unless Babel has numbered it.
  const isParked = waits(work.right) ? name.startsWith('temp') : waits(head);
  if (!isParked || !comesFirst(next, read.identifier)) return undefined;
  return [replace(store, ''), replace(read.identifier, `(${copier.of(work.right)})`)];
}

function nextEdits(source: ParsedSource): TextEdit[] {
  bindingsOf(source);
  const copier = new Copier(source.text);
  const edits: TextEdit[] = [];
  const add = (found: TextEdit[] | undefined): void => {
    const isFree = found?.every((one) =>
      edits.every(({ start, end }) => end <= one.start || one.end <= start),
    );
    if (found && isFree) edits.push(...found);
  };
  walk(source.program, (node) => {
    if (isFunction(node) && node.start > OPENING.length) return false;
    add(plainCall(copier, node));
    const list: readonly Node[] =
      node.type === 'BlockStatement'
        ? node.body
        : node.type === 'SwitchCase'
          ? node.consequent
          : [];
    // Only the last of a run, because each that goes changes what comes first for the one before.
    const found = list.map((one, index) => putBack(copier, one, list[index + 1]));
    found.forEach((one, index) => found[index + 1] ?? add(one));
    return true;
  });
  return edits;
}

export function withoutTemporaries(statements: string): string {
  let text = OPENING + statements + CLOSING;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const outcome = tryParse('body.js', text);
    const edits = outcome.ok ? nextEdits(outcome.source) : [];
    if (edits.length === 0) break;
    text = applyTextEdits(text, edits);
  }
  return text.slice(OPENING.length, -CLOSING.length);
}
