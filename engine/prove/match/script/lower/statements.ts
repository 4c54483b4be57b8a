// Blocks leave no trace: each variable is an identity, and its declaration stands where it runs.
import type { Span } from '../../../../code/edit.ts';
import { type Node, type NodeOfType, walk } from '../../../../code/walk.ts';
import { branching, dropping, returning, throwing } from '../normal/flow.ts';
import { type Term, type Variable, constant, refTo, term } from '../term.ts';
import { type Lowering, unknownSyntax, within } from './context.ts';
import { claim, lowerTarget, modeOf } from './expressions.ts';
import { storesOf } from './patterns.ts';
import { variableOf } from './variables.ts';

export function hasUseStrict(statements: readonly Node[]): boolean {
  for (const statement of statements) {
    if (!('directive' in statement) || typeof statement.directive !== 'string') return false;
    if (statement.directive === 'use strict') return true;
  }
  return false;
}

export function listOf({ lists }: Lowering, at: Span, statements: Term[]): Term {
  const list = term('list', at, statements);
  lists.push(list);
  return list;
}

/** Gives a variable its function, which it has before any statement of the body runs. */
export function hoist(lowering: Lowering, variable: Variable, declaration: Node): void {
  const { routine } = lowering.place;
  variable.owner ??= routine;
  if (!variable.definition) routine.defined.push(variable);
  variable.definition = lowering.callable(declaration);
}

/** The statements of a function or a script. */
export function lowerBody(lowering: Lowering, statements: readonly Node[], out: Term[]): void {
  for (const node of statements) {
    const variable = node.type === 'FunctionDeclaration' ? variableOf(node.id) : undefined;
    if (variable) hoist(lowering, variable, node);
    else lowering.statement(node, out);
  }
}

/** What a `return` with no value gives. */
export function bareResult({ place }: Lowering, at: Span): Term {
  return place.isAsyncGenerator ? term('none', at) : constant(undefined, at);
}

export function declaration(at: Span, target: Term, value: Term): Term {
  return term('do', at, [term('=', at, [target, value])]);
}

/** A block makes its functions when it is entered. */
function makeFunctions(lowering: Lowering, statements: readonly Node[], out: Term[]): void {
  for (const node of statements) {
    if (node.type !== 'FunctionDeclaration' || !node.id) continue;
    const target = lowerTarget(lowering, node.id, 'declare');
    out.push(declaration(node, target, lowering.callable(node)));
  }
}

function lowerInOrder(lowering: Lowering, statements: readonly Node[], out: Term[]): Term[] {
  for (const node of statements) {
    const variable = node.type === 'FunctionDeclaration' ? variableOf(node.id) : undefined;
    if (!variable) lowering.statement(node, out);
    else if (variable.kind === 'block-function') {
      lowering.place.routine.growsScope = true;
      out.push(term('copy-to-var', node, [refTo(variable, node)]));
    }
  }
  return out;
}

function lowerBlock(lowering: Lowering, node: Node | null, out: Term[] = []): Term[] {
  const statements = node?.type === 'BlockStatement' ? node.body : node ? [node] : [];
  // `if (a) function f() {}` has a block of its own, which the scope analysis does not show.
  if (node?.type === 'FunctionDeclaration') out.push(term('unwritten-block', node));
  makeFunctions(lowering, statements, out);
  return lowerInOrder(lowering, statements, out);
}

function blockOf(lowering: Lowering, node: Node): Term {
  return listOf(lowering, node, lowerBlock(lowering, node));
}

export function lowerStatement(lowering: Lowering, node: Node, out: Term[]): void {
  const { place } = lowering;
  switch (node.type) {
    case 'EmptyStatement':
      return;
    case 'ExpressionStatement':
      return dropping(lowering.expression(node.expression), out);
    case 'BlockStatement':
      return void lowerBlock(lowering, node, out);
    case 'VariableDeclaration':
      return lowerDeclaration(lowering, node, out);
    case 'ClassDeclaration': {
      const target = lowerTarget(lowering, node.id ?? node, 'declare');
      return void out.push(declaration(node, target, lowering.callable(node)));
    }
    case 'IfStatement': {
      const test = lowering.expression(node.test);
      const [yes, no] = [
        lowerBlock(lowering, node.consequent),
        lowerBlock(lowering, node.alternate),
      ];
      return branching(test, yes, no, node, out);
    }
    case 'ReturnStatement': {
      const { argument } = node;
      const bare = bareResult(lowering, node);
      place.routine.returns += returning(
        argument ? lowering.expression(argument) : bare,
        node,
        out,
      );
      return;
    }
    case 'ThrowStatement':
      return throwing(lowering.expression(node.argument), node, out);
    case 'BreakStatement':
    case 'ContinueStatement': {
      const depth = node.label ? place.labels.lastIndexOf(node.label.name) : '';
      return void out.push(term(`jump ${node.type} ${depth}`, node));
    }
    case 'LabeledStatement': {
      const labels = [...place.labels, node.label.name];
      const body = within(lowering, { labels }, () => blockOf(lowering, notAFunction(node.body)));
      return void out.push(term('label', node, [body]));
    }
    case 'ForStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return lowerLoop(lowering, node, out);
    case 'ForInStatement':
    case 'ForOfStatement':
      return void out.push(lowerIteration(lowering, node, out));
    case 'SwitchStatement':
      return lowerSwitch(lowering, node, out);
    case 'TryStatement':
      return void out.push(lowerTry(lowering, node));
    case 'WithStatement': {
      const object = lowering.expression(node.object);
      const body = within(lowering, { isInWith: true }, () => blockOf(lowering, node.body));
      return void out.push(term('with', node, [object, body]));
    }
    case 'DebuggerStatement':
      return void out.push(term('debugger', node));
    default:
      return unknownSyntax(node);
  }
}

/** A labelled function is hoisted by rules of its own. */
function notAFunction(node: Node): Node {
  return node.type === 'FunctionDeclaration' ? unknownSyntax(node) : node;
}

function lowerDeclaration(
  lowering: Lowering,
  node: NodeOfType<'VariableDeclaration'>,
  out: Term[],
): void {
  // These end with their block, which the normal form does not keep.
  if (node.kind.endsWith('using')) unknownSyntax(node);
  const isVar = node.kind === 'var';
  for (const declarator of node.declarations) {
    const { id, init } = declarator;
    if (isVar && !init) {
      claim(lowering, id);
      continue;
    }
    const target = lowerTarget(lowering, id, isVar ? 'bind' : 'declare');
    const value = init ? lowering.expression(init) : constant(undefined, declarator);
    for (const store of storesOf(lowering, target, value))
      out.push(declaration(declarator, ...store));
  }
}

/** Gives the variables that a statement declares for itself a kind of their own. */
function markDeclared(root: Node, mark: (variable: Variable) => void): void {
  if (root.type !== 'VariableDeclaration' || root.kind === 'var') return;
  for (const { id } of root.declarations) {
    walk(id, (node) => {
      const variable = variableOf(node);
      if (variable?.start === node.start) mark(variable);
    });
  }
}

function lowerLoop(
  lowering: Lowering,
  node: NodeOfType<'ForStatement' | 'WhileStatement' | 'DoWhileStatement'>,
  out: Term[],
): void {
  const { init, update } = node.type === 'ForStatement' ? node : { init: null, update: null };
  if (init?.type === 'VariableDeclaration') {
    lowerDeclaration(lowering, init, out);
    // Only a closure can tell that each turn has a copy of its own.
    markDeclared(init, (variable) => {
      if (variable.isCaptured) variable.kind = `loop-${init.kind}`;
    });
  } else if (init) {
    dropping(lowering.expression(init), out);
  }
  const kids = within(lowering, { isInLoop: true }, () => {
    const test = node.test ? lowering.expression(node.test) : constant(true, node);
    const step: Term[] = [];
    if (update) dropping(lowering.expression(update), step);
    return [test, listOf(lowering, update ?? node, step), blockOf(lowering, node.body)];
  });
  out.push(term(node.type === 'DoWhileStatement' ? 'loop after' : 'loop', node, kids));
}

/** Minifiers write `a = b; for (k in a)` as `for (k in (a = b))`. */
function afterStore(subject: Term, out: Term[]): Term {
  const variable = subject.op === '=' ? subject.kids[0]?.variable : undefined;
  if (!variable || variable.isNameSeen || variable.kind === 'own-name') return subject;
  dropping(subject, out);
  return refTo(variable, subject);
}

function lowerIteration(
  lowering: Lowering,
  node: NodeOfType<'ForInStatement' | 'ForOfStatement'>,
  out: Term[],
): Term {
  const { left } = node;
  const subject = afterStore(lowering.expression(node.right), out);
  const word = node.type === 'ForInStatement' ? 'in' : node.await ? 'await' : 'of';
  return within(lowering, { isInLoop: true }, () => {
    if (left.type !== 'VariableDeclaration') {
      const target = lowerTarget(lowering, left, 'assign');
      const kids = [subject, target, blockOf(lowering, node.body)];
      return term(`loop ${word}${modeOf(lowering)}`, node, kids);
    }
    const [first] = left.declarations;
    if (!first || first.init || left.kind.endsWith('using')) unknownSyntax(left);
    const target = lowerTarget(lowering, first.id, left.kind === 'var' ? 'bind' : 'declare');
    return term(`loop ${word}`, node, [subject, target, blockOf(lowering, node.body)]);
  });
}

function lowerSwitch(lowering: Lowering, node: NodeOfType<'SwitchStatement'>, out: Term[]): void {
  const statements = node.cases.flatMap(({ consequent }) => consequent);
  makeFunctions(lowering, statements, out);
  // A jump to a later case passes over these declarations.
  for (const statement of statements) {
    markDeclared(statement, (variable) => (variable.kind = `case-${variable.kind}`));
    const variable = statement.type === 'ClassDeclaration' && variableOf(statement.id);
    if (variable) variable.kind = 'case-let';
  }
  const subject = lowering.expression(node.discriminant);
  const cases = node.cases.map((one) => {
    const test = one.test ? lowering.expression(one.test) : term('none', one);
    return term('case', one, [
      test,
      listOf(lowering, one, lowerInOrder(lowering, one.consequent, [])),
    ]);
  });
  out.push(term('switch', node, [subject, ...cases]));
}

function lowerTry(lowering: Lowering, node: NodeOfType<'TryStatement'>): Term {
  const { block, handler, finalizer } = node;
  const none = term('none', node);
  const attempt = blockOf(lowering, block);
  const caught = handler?.param ? lowerTarget(lowering, handler.param, 'bind') : none;
  const rescue = handler ? term('catch', handler, [caught, blockOf(lowering, handler.body)]) : none;
  return term('try', node, [attempt, rescue, finalizer ? blockOf(lowering, finalizer) : none]);
}
