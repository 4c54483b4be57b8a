// The statements that a compiled generator stands for, with `yield` or with `await`.
import { bindingOf, identifiersOf } from '../../../code/bindings.ts';
import { declaredBy } from '../../../code/modules/syntax.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf } from '../../../code/walk.ts';
import type { LiftContext } from '../lift.ts';
import { readRegeneratorCases } from './machines/regenerator.ts';
import { structure } from './machines/structure.ts';
import { withoutTemporaries } from './machines/temporaries.ts';
import { readTypeScriptCases } from './machines/typescript.ts';
import { writeStatements } from './machines/write.ts';
import {
  type Copier,
  type Part,
  isBareDeclaration,
  argumentsOf,
  bodyOf,
  expectThat,
  partsOfFunction,
  textOfPart,
  walkOwn,
} from './reading.ts';

export interface BodyContext extends LiftContext {
  /** For a second try, where match has refused the tidier text. */
  readonly keepsTemporaries?: boolean;
}

/** The arguments of `regenerator().wrap(…)` or `regenerator().mark(…)`. */
export function runtimeArguments(
  context: LiftContext,
  node: Node | null | undefined,
  word: 'wrap' | 'mark',
): readonly Node[] | undefined {
  if (node?.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  const { object } = node.callee;
  const isRuntime =
    object.type === 'CallExpression' && context.helperOf(object.callee)?.startsWith('regenerator');
  const key = propertyNameOf(node.callee);
  return isRuntime && (key === word || key === word[0]) ? node.arguments : undefined;
}

/** The parts of a function before its last `return`, and what that returns. Declarations may follow it. */
export function splitAtReturn(node: FunctionNode): [Part[], Node | null | undefined] {
  const parts = partsOfFunction(node);
  const last = parts.find(({ kind }) => kind === 'return');
  return [parts.filter((part) => part !== last), last?.node];
}

export function holdsMachine(context: LiftContext, node: FunctionNode): boolean {
  const { body } = node;
  if (node.async || node.generator || body?.type !== 'BlockStatement') return false;
  const [, result] = splitAtReturn(node);
  return !!(argumentsOf(context, result, 'generator') ?? runtimeArguments(context, result, 'wrap'));
}

/** Writes `name` for each `this` of a function. */
export function replaceThis(copier: Copier, node: FunctionNode, name: Node | undefined): void {
  if (name?.type !== 'Identifier' || !bindingOf(name)) return;
  walkOwn(
    node,
    (inner) => void (inner.type === 'ThisExpression' && copier.change(inner, name.name)),
  );
}

function machineText(
  context: LiftContext,
  copier: Copier,
  node: FunctionNode,
  word: 'await' | 'yield',
  self?: Node,
): string {
  const [before, result] = splitAtReturn(node);
  const wrapped = runtimeArguments(context, result, 'wrap');
  const machine = wrapped ? wrapped[0] : argumentsOf(context, result, 'generator')?.[1];
  expectThat(machine && isFunction(machine));
  replaceThis(copier, machine, self);
  const site = { machine, copier, context, word };
  const blocks = wrapped ? readRegeneratorCases(site, wrapped[3]) : readTypeScriptCases(site);
  // One declaration for each, so that each can move to where it gets its value.
  const own = partsOfFunction(machine).filter(isBareDeclaration);
  const names = [...before, ...own].flatMap((part) =>
    isBareDeclaration(part) ? declaredBy(part.node) : [],
  );
  const declared = [...names.map((name) => copier.of(name)), ...blocks.temporaries].map(
    (name) => `var ${name};`,
  );
  const opening = before
    .filter((part) => !isBareDeclaration(part))
    .map((part) => textOfPart(copier, part));
  const code = writeStatements(structure(blocks));
  return [...declared, ...opening, code.trim()].join('\n');
}

/** `self` is what the generator gets for `this`. */
export function statementsText(
  context: BodyContext,
  copier: Copier,
  node: FunctionNode,
  word: 'await' | 'yield',
  self?: Node,
): string {
  replaceThis(copier, node, self);
  if (!node.generator) {
    const text = machineText(context, copier, node, word, self);
    return context.keepsTemporaries ? text : withoutTemporaries(text);
  }
  const yields: (Node & { type: 'YieldExpression' })[] = [];
  walkOwn(node, (inner) => void (inner.type === 'YieldExpression' && yields.unshift(inner)), true);
  for (const one of yields) {
    expectThat(!one.delegate);
    copier.change(one, `(await (${one.argument ? copier.of(one.argument) : 'undefined'}))`);
  }
  const body = node.body as Node;
  return bodyOf(node).length > 0 ? copier.of({ start: body.start + 1, end: body.end - 1 }) : '';
}

export function rename(copier: Copier, identifier: Node, name: string): void {
  const binding = bindingOf(identifier);
  for (const one of binding ? identifiersOf(binding) : []) copier.change(one, name);
}
