// `async` functions and generators, from the helpers that run them.
import { bindingOf } from '../../../code/bindings.ts';
import type { TextEdit } from '../../../code/edit.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { type Variable, scopesOf } from '../../../code/scope.ts';
import { soleValueOf } from '../../../code/values.ts';
import { type FunctionNode, type Node, isFunction } from '../../../code/walk.ts';
import { type LiftContext, insertAt, replace } from '../lift.ts';
import { removeDeclarators } from '../variables/variable.ts';
import {
  type BodyContext,
  holdsMachine,
  rename,
  runtimeArguments,
  splitAtReturn,
  statementsText,
} from './bodies.ts';
import {
  Copier,
  type Part,
  argumentsOf,
  bodyOf,
  callOf,
  expectThat,
  freshName,
  inRounds,
  isSameName,
  partsOfFunction,
  strictnessOf,
  textOfPart,
} from './reading.ts';

interface Run {
  readonly generator: Node | undefined;
  readonly self: Node | undefined;
}

function generatorIn(context: LiftContext, written: Node | undefined): FunctionNode {
  const node = runtimeArguments(context, written, 'mark')?.[0] ?? written;
  expectThat(node && isFunction(node));
  return node;
}

function runOf(context: LiftContext, call: Node | null | undefined): Run | undefined {
  const given = argumentsOf(context, call, 'awaiter') ?? argumentsOf(context, call, 'async');
  if (given) return { generator: given.at(-1), self: given[0] };
  const [made, self] =
    callOf(call, 'call') ??
    callOf(call, 'apply') ??
    (call?.type === 'CallExpression' ? [call.callee] : []);
  const [generator] = argumentsOf(context, made, 'asyncToGenerator') ?? [];
  return generator && { generator, self };
}

/** Puts `async` or `*` in the head of a function, a method or an arrow. */
function headEdit({ text }: ParsedSource, node: FunctionNode, word: 'async' | '*'): TextEdit {
  const parent = parentOf(node);
  const isInObject = parent?.type === 'Property' && (parent.method || parent.kind !== 'init');
  if (isInObject || parent?.type === 'MethodDefinition') {
    expectThat(parent.kind === 'init' || parent.kind === 'method');
    return insertAt(
      parent.computed ? text.lastIndexOf('[', parent.key.start) : parent.key.start,
      ` ${word} `,
    );
  }
  if (word === 'async') return insertAt(node.start, ' async ');
  expectThat(node.type !== 'ArrowFunctionExpression');
  return insertAt(node.start + 'function'.length, '*');
}

function liftAsync(
  source: ParsedSource,
  context: LiftContext,
  node: FunctionNode,
): TextEdit[] | undefined {
  const [before, result] = splitAtReturn(node);
  const run = runOf(context, result);
  if (!run) return undefined;
  const generator = generatorIn(context, run.generator);
  const copier = new Copier(source.text);
  const takesParameters = generator.params.length > 0;
  const variablesOf = (block: Node): readonly Variable[] =>
    scopesOf(source).all.find((scope) => scope.block === block && scope.type === 'function')
      ?.variables ?? [];
  const outer = variablesOf(node).filter(
    ({ defs }) => defs[0] && !(takesParameters && defs[0].type === 'Parameter'),
  );
  for (const {
    name,
    defs: [first],
  } of variablesOf(generator)) {
    if (first && outer.some((one) => one.name === name))
      rename(copier, first.name, freshName(name, copier.of(node)));
  }
  const code = statementsText(context, copier, generator, 'await', run.self);
  const lines = [...before.map((part) => textOfPart(copier, part)), code.trim()].join('\n');
  const body = node.body as Node;
  const block = `{\n${strictnessOf(node)}${lines}\n}`;
  const isArrow = node.type === 'ArrowFunctionExpression';
  if (!takesParameters && !isArrow) return [headEdit(source, node, 'async'), replace(body, block)];
  const parameters = copier.list(takesParameters ? generator.params : node.params);
  if (isArrow) return [replace(node, `(async (${parameters}) => ${block})`)];
  const start = source.text.indexOf('(', node.id?.end ?? node.start);
  return [
    headEdit(source, node, 'async'),
    replace({ start, end: body.end }, `(${parameters}) ${block}`),
  ];
}

function liftGenerator(source: ParsedSource, context: LiftContext, node: FunctionNode): TextEdit[] {
  const copier = new Copier(source.text);
  const block = `{\n${strictnessOf(node)}${statementsText(context, copier, node, 'yield')}\n}`;
  const edits = [headEdit(source, node, '*'), replace(node.body as Node, block)];
  const mark = parentOf(node);
  if (mark && runtimeArguments(context, mark, 'mark')) {
    const name = bindingOf(node.id)?.references.length === 1 ? '' : (node.id?.name ?? '');
    return [replace(mark, `(function* ${name}(${copier.list(node.params)}) ${block})`)];
  }
  const marking = soleValueOf(
    bindingOf(runtimeArguments(context, splitAtReturn(node)[1], 'wrap')?.[1]),
  );
  const declarator = runtimeArguments(context, marking, 'mark') && parentOf(marking);
  return declarator?.type === 'VariableDeclarator'
    ? [...edits, ...removeDeclarators([declarator])]
    : edits;
}

/** The `target` of a function that ends with `return target.apply(this, arguments)`. */
function forwardedBy(node: Node | null | undefined): Node | undefined {
  const [target, self] =
    (node && isFunction(node) && callOf(splitAtReturn(node)[1], 'apply')) || [];
  return self?.type === 'ThisExpression' ? target : undefined;
}

/** `asyncToGenerator(…)`, with the function that only forwards to it. */
function liftAsyncValue(
  source: ParsedSource,
  context: LiftContext,
  call: Node,
  written: Node,
): TextEdit[] {
  const generator = generatorIn(context, written);
  const copier = new Copier(source.text);
  const code = statementsText(context, copier, generator, 'await');
  const rest = `(${copier.list(generator.params)}) {\n${generator.generator ? '' : strictnessOf(generator)}${code}\n}`;
  const store = parentOf(call) as Node;
  const holder =
    store.type === 'AssignmentExpression'
      ? store.left
      : store.type === 'VariableDeclarator'
        ? store.id
        : undefined;
  const lazy =
    bindingOf(holder)?.kind === 'function' ? bindingOf(holder)?.defs[0]?.node : undefined;
  if (lazy) {
    const siblings = (parentOf(lazy) as Node & { body: Node[] }).body.map(
      (one) => ('declaration' in one && one.declaration) || one,
    );
    const outer = siblings.find((one) => one !== lazy && isSameName(forwardedBy(one), holder));
    expectThat(outer?.type === 'FunctionDeclaration');
    return [replace(outer, `async function ${outer.id?.name ?? ''}${rest}`), replace(lazy, '')];
  }
  let whole = call;
  const around = parentOf(store);
  if (
    around?.type === 'SequenceExpression' &&
    isSameName(forwardedBy(around.expressions[1]), holder)
  )
    whole = around;
  const wrapper = findAncestor(call, isFunction);
  const wrapping = parentOf(wrapper);
  if (holder && wrapper && wrapping?.type === 'CallExpression' && wrapping.callee === wrapper) {
    const parts = partsOfFunction(wrapper);
    const isForwarder = ({ node }: Part): boolean => isSameName(forwardedBy(node), holder);
    if (parts.length <= 3 && parts.some(isForwarder) && bodyOf(wrapper).length > 0)
      whole = wrapping;
  }
  return [replace(whole, `(async function ${rest})`)];
}

/** Whether a function is the body that a helper runs as a promise. */
function isRunAsPromise(context: LiftContext, node: Node): boolean {
  const parent = parentOf(node);
  const call = runtimeArguments(context, parent, 'mark') ? parentOf(parent) : parent;
  return (
    call?.type === 'CallExpression' && /^(awaiter|async)/.test(context.helperOf(call.callee) ?? '')
  );
}

/** Whether `asyncToGenerator(…)` is the whole body of the function around it. */
function isRunAtOnce(context: LiftContext, call: Node, generator: Node): boolean {
  const home = findAncestor(call, isFunction);
  return !!home && runOf(context, splitAtReturn(home)[1])?.generator === generator;
}

function propose(node: Node, source: ParsedSource, context: BodyContext): TextEdit[] | undefined {
  const allowsAsync = context.grants('async-functions') && !context.neighbours.watchesPromises;
  const [written] = argumentsOf(context, node, 'asyncToGenerator') ?? [];
  if (written)
    return allowsAsync && !isRunAtOnce(context, node, written)
      ? liftAsyncValue(source, context, node, written)
      : undefined;
  if (!isFunction(node) || node.async || node.generator) return undefined;
  if (!holdsMachine(context, node))
    return allowsAsync ? liftAsync(source, context, node) : undefined;
  return isRunAsPromise(context, node) ? undefined : liftGenerator(source, context, node);
}

export const coroutines = inRounds(
  'async functions and generators',
  (_source, context) => context.hasHelpers && context.grants('compiler-helpers'),
  propose,
  (node, source, context) => propose(node, source, { ...context, keepsTemporaries: true }),
);
