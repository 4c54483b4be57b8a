// A call of a function that only one side has is followed. Any other is an effect.
import { bindingOf } from '../../../../code/bindings.ts';
import { parentOf } from '../../../../code/parents.ts';
import { type CallNode, type ClassNode, isClass, soleValueOf } from '../../../../code/values.ts';
import { type Node, isFunction, propertyNameOf } from '../../../../code/walk.ts';
import type { HelperKind } from '../../../../prove/match/script/helpers/kinds.ts';
import { isAmbient, isType, isWrapper } from '../leaves.ts';
import { callGlobal, callMethod } from './built-ins.ts';
import { FACTORY, callFactory } from './elements.ts';
import { callHelper, callSuper } from './helpers.ts';
import { IMPORT, LOADER, read, spreadOf, write } from './members.ts';
import { keyAt, storeEach } from './patterns.ts';
import { helperAt } from './recognise.ts';
import type { Run } from './run.ts';
import {
  type Closure,
  type Frame,
  type Value,
  hasOp,
  isClosure,
  isModel,
  isTerm,
  modelOf,
  operandsOf,
} from './values.ts';
import { HELPER, readCallee, untraced } from './variables.ts';

/** What is left of an optional chain once a step of it has found nothing. */
export const SKIPPED = modelOf(undefined);

const MAX_NESTING = 24;

export function evaluateList(run: Run, nodes: readonly (Node | null)[]): Value[] {
  const values: Value[] = [];
  for (const node of nodes) {
    if (node?.type === 'SpreadElement') values.push(...spreadOf(run, run.evaluate(node.argument)));
    else values.push(node ? run.evaluate(node) : undefined);
  }
  return values;
}

/** The call of the nearest function that has a `this` of its own. */
export function contextOf(run: Run): Frame | undefined {
  let { frame } = run;
  while (frame?.node.type === 'ArrowFunctionExpression') frame = frame.outer;
  return frame;
}

function inFrame(run: Run, frame: Frame, work: () => Value): Value {
  const before = run.frame;
  run.frame = frame;
  run.stack.push(frame.node);
  run.entered.add(frame.node);
  try {
    return work();
  } finally {
    run.frame = before;
    run.stack.pop();
  }
}

export function isField(node: Node): boolean {
  return node.type === 'PropertyDefinition' && !node.static;
}

function storeParameters(run: Run, owner: ClassNode, self: Value): void {
  for (const parameter of constructorOf(owner)?.params ?? []) {
    if (parameter.type !== 'TSParameterProperty') continue;
    const { parameter: inner } = parameter;
    const name = inner.type === 'AssignmentPattern' ? inner.left : inner;
    if (name.type === 'Identifier') write(run, self, name.name, run.evaluate(name));
  }
}

function storeFields(run: Run, owner: ClassNode, self: Value): void {
  for (const member of owner.body.body) {
    if (member.type !== 'PropertyDefinition' || member.static || !member.value) continue;
    const value = run.evaluate(member.value);
    run.node = member;
    write(run, self, keyAt(run, member.key, member.computed), value);
  }
}

function initialise(run: Run, owner: ClassNode, self: Value): void {
  const steps = [storeParameters, storeFields];
  for (const step of run.setting.hasNativeFields ? steps.toReversed() : steps)
    step(run, owner, self);
}

export function constructorOf(owner: ClassNode): Closure['node'] | undefined {
  const found = owner.body.body.find(
    (member) =>
      member.type === 'MethodDefinition' && member.kind === 'constructor' && !isType(member),
  );
  return found?.type === 'MethodDefinition' ? (found.value as Closure['node']) : undefined;
}

export function enter(
  run: Run,
  { node, frame: outer }: Closure,
  self: Value,
  args: readonly Value[],
  owner?: ClassNode,
): Value {
  const { depth } = run.setting;
  const frame = { node, outer, variables: new Map(), self, args, depth, owner };
  return inFrame(run, frame, () => {
    const params: readonly Node[] = node.params;
    const [first] = params;
    const isTyped = first?.type === 'Identifier' && first.name === 'this';
    storeEach(run, isTyped ? params.slice(1) : params, args);
    if (owner && !owner.superClass) initialise(run, owner, self);
    return node.body ? run.runBody(node.body) : undefined;
  });
}

export function construct(run: Run, owner: ClassNode, self: Value, args: readonly Value[]): void {
  const node = constructorOf(owner);
  if (node) return void enter(run, { is: 'closure', node, frame: undefined }, self, args, owner);
  const { depth } = run.setting;
  inFrame(run, { node: owner, outer: undefined, variables: new Map(), self, args, depth }, () => {
    if (owner.superClass) callSuper(run, self, args);
    return void initialise(run, owner, self);
  });
}

function callClosure(run: Run, callee: Closure, self: Value, args: readonly Value[]): Value {
  const { node } = callee;
  const { names } = run.setting;
  const helper = run.isDeployed ? helperAt(names, node) : undefined;
  if (helper) return callHelper(run, helper, args);
  if (run.stack.includes(node) || run.stack.length > MAX_NESTING || run.termFor(callee))
    return run.handOver('call', [callee, self, ...args]);
  const call = parentOf(node);
  const isHandedOn = callee.frame && call?.type === 'CallExpression' && call.callee !== node;
  if (run.isDeployed && !isHandedOn && node.params.length > 0 && !names.isAuthored(node))
    run.mistrust('a compiler’s helper');
  return enter(run, callee, self, args);
}

export function callValue(run: Run, callee: Value, self: Value, args: readonly Value[]): Value {
  if (isClosure(callee)) return callClosure(run, callee, self, args);
  if (isModel(callee) && callee.call) return callee.call(args);
  if (hasOp(callee, LOADER)) return untraced(run);
  if (hasOp(callee, 'super')) return callSuper(run, self, args);
  const [kind] = operandsOf(callee, HELPER) ?? [];
  if (kind) return callHelper(run, kind as HelperKind, args);
  const [global] = operandsOf(callee, 'global') ?? [];
  if (global === 'require') return untraced(run);
  const [, key] = operandsOf(callee, '.') ?? [];
  const known = global
    ? callGlobal(run, global as string, args, false)
    : typeof key === 'string' && callMethod(run, self, key, args);
  if (known) return known.value;
  if (isTerm(callee) && callee.binding)
    return run.handOver('call', [
      callee,
      self,
      ...run.setting.names.argumentsRead(callee.binding, args),
    ]);
  // Bundlers do not keep the `this` of an import.
  return run.handOver('call', [callee, hasOp(callee, IMPORT) ? undefined : self, ...args]);
}

/** The name under which an import is called, if that makes elements. */
function factoryName(run: Run, node: Node, callee: Value): string | undefined {
  const last = node.type === 'SequenceExpression' ? (node.expressions.at(-1) as Node) : node;
  const [holder] = operandsOf(callee, '.') ?? [];
  const isImported =
    hasOp(callee, IMPORT) || isClosure(callee) || (isTerm(holder) && holder.binding !== undefined);
  const binding = bindingOf(last);
  const own =
    binding &&
    (run.isDeployed
      ? run.setting.names.originOf(run.setting.names.project.tracer.declarationOf(binding))
      : binding);
  const name =
    (isTerm(callee) ? callee.binding?.name : undefined) ??
    (isImported ? (propertyNameOf(last) ?? own?.name) : undefined);
  const plain = name?.replace(/^_|\$?\d+$/g, '');
  return plain && FACTORY.test(plain) ? plain : undefined;
}

/** What a call that left nothing in the bundle comes to. Undefined if it is a call like any other. */
function callDropped(run: Run, node: CallNode): { value: Value } | undefined {
  const { names, followsDropped } = run.setting;
  if (run.isDeployed || !followsDropped) return undefined;
  const pairing = names.pairingAt(node);
  if (!pairing || pairing.firstAnchorIn(node.callee)) return undefined;
  const { text } = pairing.parsed;
  const callee = text.slice(node.callee.start, node.callee.end);
  if (callee.startsWith('console.') && !names.source.bundle.text.includes(callee))
    return { value: undefined };
  if (/__PURE__\s*\*\/\s*$/.test(text.slice(Math.max(0, node.start - 24), node.start)))
    return { value: run.term('dropped', evaluateList(run, node.arguments)) };
  const used = bindingOf(node.callee);
  const target = soleValueOf(used?.kind === 'import' ? names.project.declarationOf(used) : used);
  if (!target || !isFunction(target)) return undefined;
  const closure: Closure = { is: 'closure', node: target, frame: run.frame };
  return { value: callClosure(run, closure, undefined, evaluateList(run, node.arguments)) };
}

/** The function that is called, and its `this`. */
function calleeOf(run: Run, written: Node): [callee: Value, self: Value, key?: Value] {
  let node = written;
  while (isWrapper(node) && node.type !== 'ChainExpression') node = node.expression;
  const last =
    node.type === 'SequenceExpression' &&
    node.expressions.length === 2 &&
    node.expressions[0]?.type === 'Literal'
      ? (node.expressions[1] as Node)
      : node;
  const binding = bindingOf(last) ?? run.setting.names.exportAt(last, run.isDeployed);
  if (binding && !isAmbient(binding)) return [readCallee(run, binding, last), undefined];
  if (node.type !== 'MemberExpression') return [run.evaluate(node), undefined];
  const holder = bindingOf(node.object);
  const isIndirect = /^(call|apply)$/.test(propertyNameOf(node) ?? '');
  const self =
    holder && isIndirect && !isAmbient(holder)
      ? readCallee(run, holder, node.object)
      : run.evaluate(node.object);
  run.node = node;
  if (self === SKIPPED || (node.optional && run.isNullish(self))) return [SKIPPED, undefined];
  const key = keyAt(run, node.property, node.computed);
  if (isIndirect) return [self, undefined, key];
  if (node.object.type === 'Super') return [read(run, self, key), contextOf(run)?.self];
  return [read(run, self, key), self];
}

/** Vite's `preload(() => import(…), …)`, or webpack's `load.e(id).then(load.bind(load, id))`. */
function loadsChunk(run: Run, { callee, arguments: [first, second] }: CallNode): boolean {
  const loaded = first?.type === 'ArrowFunctionExpression' ? first.body : undefined;
  if (loaded?.type === 'ImportExpression' && second) return !run.setting.names.isAuthored(callee);
  const bound =
    first?.type === 'CallExpression' &&
    propertyNameOf(first.callee) === 'bind' &&
    bindingOf(first.arguments[0]);
  return Boolean(bound && run.setting.names.project.tracer.isWebpackRequire(bound));
}

export function evaluateCall(run: Run, node: CallNode): Value {
  const dropped = callDropped(run, node);
  if (dropped) return dropped.value;
  if (node.type === 'NewExpression') return evaluateNew(run, node);
  if (run.isDeployed && loadsChunk(run, node)) return run.handOver('import', []);
  if (
    run.isDeployed &&
    run.frame &&
    run.setting.names.isLoweredClass(node.callee, run.setting.written)
  ) {
    run.classes++;
    return run.make('class', evaluateList(run, node.arguments));
  }
  const [callee, self, indirect] = calleeOf(run, node.callee);
  run.node = node;
  if (callee === SKIPPED || (node.optional && !indirect && run.isNullish(callee))) return SKIPPED;
  const args = evaluateList(run, node.arguments);
  run.node = node;
  if (indirect) {
    const [receiver, list] = args;
    const given = indirect === 'call' ? args.slice(1) : list ? spreadOf(run, list) : [];
    return callValue(run, callee, receiver, given);
  }
  if (node.callee.type === 'Super') {
    const context = contextOf(run);
    callSuper(run, context?.self, args);
    if (isClass(context?.owner)) initialise(run, context.owner, context.self);
    return context?.self;
  }
  const factory = factoryName(run, node.callee, callee);
  return factory ? callFactory(run, factory, args) : callValue(run, callee, self, args);
}

function evaluateNew(run: Run, node: CallNode): Value {
  const callee = run.evaluate(node.callee);
  const args = evaluateList(run, node.arguments);
  run.node = node;
  const [global] = operandsOf(callee, 'global') ?? [];
  const known = global ? callGlobal(run, global as string, args, true) : undefined;
  return known ? known.value : run.handOver('new', [callee, ...args]);
}
