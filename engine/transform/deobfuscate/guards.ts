// The code that hangs a page whose script was formatted, or whose debugger is open.
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { findAncestor, parentOf } from '../../code/parents.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { targetOf } from '../../code/values.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf, walk } from '../../code/walk.ts';
import { declarationOf, declaredValueOf, isOwnStatement } from './declarations.ts';
import { cannotDecode } from './refusal.ts';

/** The patterns that the guards hold against their own text. */
const SIGNS = new Set(['(((.+)+)+)+$', '^([^ ]+( +[^ ]+)+)+[^ ]}', String.raw`function *\( *\)`]);

export interface Guards {
  readonly count: number;
  /** The declarations and calls that make them up. */
  readonly nodes: ReadonlySet<Node>;
  readonly names: ReadonlySet<Binding>;
}

type Call = Node & { type: 'CallExpression' };

/** `once(this, function () { … })`, where `once` is made on the spot. */
function isGuardCall(node: Node): node is Call {
  if (node.type !== 'CallExpression' || node.arguments[0]?.type !== 'ThisExpression') return false;
  const maker = declaredValueOf(bindingOf(node.callee));
  return maker?.type === 'CallExpression' && isFunction(maker.callee);
}

function callOf(callee: Node | undefined): Node | undefined {
  const call = parentOf(callee);
  const isCalled = call?.type === 'CallExpression' && call.callee === callee;
  return isCalled && isOwnStatement(call) ? call : undefined;
}

/** The call around it too, where that does nothing else. */
function withWrapper(call: Node): Node {
  const wrapper = findAncestor(call, isFunction);
  const statements = wrapper?.body?.type === 'BlockStatement' ? wrapper.body.body : [];
  const [only, another] = statements.filter(({ type }) => type !== 'EmptyStatement');
  const isAlone = only?.type === 'ExpressionStatement' && only.expression === call && !another;
  return (isAlone && callOf(wrapper)) || call;
}

/** The function that traps a debugger is the one that the guard calls with "init". */
function trapCalledIn(guard: Node): Binding | undefined {
  let trap: Binding | undefined;
  walk(guard, (node) => {
    if (node.type === 'CallExpression' && stringValueOf(node.arguments[0]) === 'init')
      trap = bindingOf(node.callee);
  });
  return trap;
}

/** `(function () { …find the global object…; global.setInterval(trap, 4000) })()` */
function timerOf(mention: Node): Node | undefined {
  const timer = parentOf(mention);
  if (timer?.type !== 'CallExpression' || propertyNameOf(timer.callee) !== 'setInterval')
    return undefined;
  return callOf(findAncestor(timer, isFunction));
}

export function findGuards(source: ParsedSource): Guards {
  const guards = new Set<Call>();
  walk(source.program, (node) => {
    const guard = SIGNS.has(stringValueOf(node) ?? '') && findAncestor(node, isGuardCall);
    if (guard) guards.add(guard);
  });
  const nodes = new Set<Node>();
  const names = new Set<Binding>();
  const drop = (binding: Binding | undefined): void => {
    const declaration = declarationOf(binding);
    if (!binding || !declaration) return;
    names.add(binding);
    nodes.add(declaration);
  };
  for (const guard of guards) {
    const [holder, trap, atOnce] = [targetOf(guard), trapCalledIn(guard), callOf(guard)];
    if (!declarationOf(holder) && !atOnce)
      throw cannotDecode(source, guard, 'This guard has a form that is not known.');
    for (const binding of [bindingOf(guard.callee), holder, trap]) drop(binding);
    const starts = [
      atOnce && withWrapper(atOnce),
      ...(holder?.references ?? []).map(({ identifier }) => callOf(identifier)),
      ...(trap?.references ?? []).map(({ identifier }) => timerOf(identifier)),
    ];
    for (const start of starts) if (start) nodes.add(start);
  }
  const isDropped = (node: Node): node is Node => nodes.has(node);
  const left = [...names]
    .flatMap(({ references }) => references)
    .find(({ identifier }) => !findAncestor(identifier, isDropped));
  if (left) throw cannotDecode(source, left.identifier, 'Other code uses a part of a guard.');
  return { count: guards.size, nodes, names };
}
