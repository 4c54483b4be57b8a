// Finds the deployed code that a function or top-level value of a source became.
import { bindingOf } from '../../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../../code/parents.ts';
import { contains, firstWhere, indexFrom } from '../../../../code/spans.ts';
import {
  type ClassNode,
  isCall,
  isCallable,
  isClass,
  ownerOf,
  soleValueOf,
  targetOf,
} from '../../../../code/values.ts';
import { type FunctionNode, type Node, isFunction } from '../../../../code/walk.ts';
import { unwrap } from '../leaves.ts';
import type { Anchor } from '../pairing.ts';
import { constructorOf, isField } from './calls.ts';
import type { Unit } from './compare.ts';
import type { Names } from './names.ts';

const PAGE = /^(window|document|navigator|history|fetch|set(Timeout|Interval)|\w+Storage)$/;

function isBlock(node: Node): node is Node {
  return node.type === 'BlockStatement';
}

/** The function whose call runs a node. For a constructor or a field, that is the class. */
function runnerOf(node: Node): Node | undefined {
  const found = findAncestor(node, (up): up is Node => isFunction(up) || isField(up));
  if (!found) return undefined;
  return isFunction(found) ? ownerOf(found) : parentOf(parentOf(found));
}

function isCalledAtOnce(node: Node): boolean {
  const parent = parentOf(node);
  const callee = parent?.type === 'MemberExpression' && parent.object === node ? parent : node;
  const call = parentOf(callee);
  return isCall(call) && call.callee === callee;
}

/** The body of a state machine, or the generator that `__awaiter(this, …)` is given. */
function isLoweredBody(node: Node): boolean {
  const call = parentOf(node);
  if (call?.type !== 'CallExpression' || !isFunction(node) || node.async) return false;
  const { callee, arguments: args } = call;
  const name =
    callee.type === 'MemberExpression' && 'name' in callee.property && callee.property.name;
  return args[0] === node ? name === 'wrap' || name === 'w' : args.at(-1) === node;
}

function anchorsIn({ pairing: { anchors } }: Names, { start, end }: Node): Anchor[] {
  return anchors.slice(indexFrom(anchors, start), indexFrom(anchors, end));
}

/** The deployed tokens of a function's own code. A poor map gives only their statements. */
function tokensOf(names: Names, written: FunctionNode | ClassNode): Node[] {
  const isOwn = (token: Node | undefined): boolean =>
    !!token && token !== written.id && runnerOf(token) === written;
  const anchors = anchorsIn(names, written).filter((anchor) => isOwn(anchor.written));
  const { leaves, landings } = names.pairing;
  const { body } = written;
  if (anchors.length > 0 || !body || !names.pairing.isDeployed(body))
    return anchors.map(({ deployed }) => deployed);
  const leafFrom = (offset: number): Node | undefined =>
    leaves[firstWhere(leaves, ({ node }) => node.start >= offset)]?.node;
  return landings
    .filter(({ offset }) => body.start < offset && offset < body.end && isOwn(leafFrom(offset)))
    .map(({ leaf }) => leaf.node);
}

function counterpartOf(names: Names, written: FunctionNode | ClassNode): Node | undefined {
  const isCoroutine = isFunction(written) && (written.async || written.generator);
  const votes = new Map<Node, number>();
  for (const token of tokensOf(names, written)) {
    let found = runnerOf(token);
    if (found && 'id' in found && found.id === token) continue;
    while (
      found &&
      isFunction(found) &&
      (isCalledAtOnce(found) || (isCoroutine && isLoweredBody(found)))
    )
      found = runnerOf(found);
    if (found) votes.set(found, (votes.get(found) ?? 0) + 1);
  }
  const [most] = [...votes.keys()].sort((a, b) => (votes.get(b) ?? 0) - (votes.get(a) ?? 0));
  // The body of a loop may have become a function of its own.
  const isLoopBody = most && isFunction(most) && targetOf(most) && runnerOf(most);
  return isLoopBody && votes.has(isLoopBody) && contains(isLoopBody, most) ? isLoopBody : most;
}

function isInSubclass(node: Node): boolean {
  return Boolean((isClass(node) ? node : findAncestor(node, isClass))?.superClass);
}

function unitOf(kind: Unit['kind'], written: Node, deployed: Node | undefined): Unit | undefined {
  const sides = deployed && { written: { node: written }, deployed: { node: deployed } };
  return sides && { kind, ...sides, isInSubclass: isInSubclass(written) };
}

/** A map may give the start of `export const f = …` for the function. */
function declarationAround(node: Node): Node {
  const parent = parentOf(node);
  return parent && /^(Export|VariableDeclarat)/.test(parent.type)
    ? declarationAround(parent)
    : node;
}

/** Undefined for one that the build dropped, or put in the place of its call. */
function functionUnit(names: Names, written: FunctionNode): Unit | undefined {
  const holder = written.type === 'FunctionDeclaration' ? bindingOf(written.id) : targetOf(written);
  const parent = parentOf(written);
  // A bundler takes the factory out of a UMD header.
  const isFactory =
    parent?.type === 'CallExpression' && isFunction(parent.callee) && !runnerOf(parent);
  if (isCalledAtOnce(written) || isFactory) return undefined;
  const twin = holder && soleValueOf(holder) === written ? names.twinOf(holder) : undefined;
  const value = soleValueOf(twin);
  if (value && isFunction(value)) return unitOf('function', written, value);
  const found = counterpartOf(names, written);
  if (found && names.project.tracer.isFactory(found)) return undefined;
  // What is left may be the function that it was put into.
  const isMovable = holder ?? parent?.type === 'ExportDefaultDeclaration';
  const hasOwnPlace =
    !isMovable ||
    twin ||
    (found && isFunction(found) && names.isMadeOnlyOf(found, declarationAround(written)));
  return hasOwnPlace ? unitOf('function', written, found) : undefined;
}

function constructorUnit(names: Names, written: ClassNode): Unit | undefined {
  const members: readonly Node[] = written.body.body;
  const hasCode = constructorOf(written) ?? members.some(isField);
  return hasCode ? unitOf('constructor', written, counterpartOf(names, written)) : undefined;
}

/** The value of a top-level variable that both sides have. */
function valueUnit(names: Names, declarator: Node): Unit | undefined {
  if (declarator.type !== 'VariableDeclarator' || !declarator.init) return undefined;
  const binding = bindingOf(declarator.id);
  const twin = binding && names.twinOf(binding);
  const place = parentOf(twin?.defs[0]?.name);
  const isFixed = soleValueOf(binding) !== undefined;
  const value =
    (place?.type === 'VariableDeclarator' && place.init) || (isFixed && soleValueOf(twin));
  return value && !isClass(unwrap(declarator.init))
    ? unitOf('value', declarator.init, value)
    : undefined;
}

/** The whole expression that a deployed token is in, without the statements that were joined to it. */
function expressionAround(token: Node): Node | undefined {
  let node = token;
  for (let up = parentOf(node); up; node = up, up = parentOf(up)) {
    const isJoined = up.type === 'SequenceExpression' && parentOf(up)?.type.endsWith('Statement');
    if (
      isJoined ||
      /^(ExpressionStatement|VariableDeclarator|PropertyDefinition|ExportDefault)/.test(up.type)
    )
      return up.type === 'VariableDeclarator' ? (up.init ?? undefined) : node;
    if (isFunction(up) || /(Statement|Declaration)$/.test(up.type)) break;
  }
  return undefined;
}

/** A top-level statement, or a value that no variable holds on both sides. */
function expressionUnit(
  names: Names,
  written: Node,
  kind: 'value' | 'statement',
): Unit | undefined {
  const runner = runnerOf(written);
  const own = anchorsIn(names, written).filter((anchor) => runnerOf(anchor.written) === runner);
  const [whole, second] = new Set(own.flatMap(({ deployed }) => expressionAround(deployed) ?? []));
  const isStored =
    unwrap(written).type !== 'AssignmentExpression' && whole?.type === 'AssignmentExpression';
  const deployed = isStored ? whole.right : whole;
  const span = parentOf(written) ?? written;
  const isAlone =
    deployed && !second && (kind === 'statement' || names.isMadeOnlyOf(deployed, span));
  return isAlone && !isCallable(unwrap(written)) ? unitOf(kind, written, deployed) : undefined;
}

/** A top-level `if` or `try`, or one round of a top-level loop, whose start a minifier adds to. */
function blockUnit(names: Names, statement: Node): Unit | undefined {
  const isLoop = (node: Node): node is Node & { body: Node } =>
    /^(For|While|DoWhile)/.test(node.type);
  const written = isLoop(statement) ? statement.body : statement;
  const [first] = anchorsIn(names, written).filter((anchor) => !runnerOf(anchor.written));
  const piece = first && names.project.tracer.pieceAt(first.deployed)?.node;
  if (!piece || isFunction(piece) || isLoop(piece) !== isLoop(statement)) return undefined;
  const deployed = isLoop(piece) ? piece.body : piece;
  const isWhole = anchorsIn(names, written).every((anchor) => contains(deployed, anchor.deployed));
  return isWhole && names.isMadeOnlyOf(deployed, statement)
    ? unitOf('statement', written, deployed)
    : undefined;
}

/** A top-level call that left nothing in the bundle must do nothing. */
function droppedUnit({ pairing }: Names, holder: Node, call: Node): Unit | undefined {
  if (call.type !== 'CallExpression' || pairing.isDeployed(holder)) return undefined;
  let root: Node = call;
  while ('callee' in root || 'object' in root) root = 'callee' in root ? root.callee : root.object;
  const isOfPage = root.type === 'Identifier' && !bindingOf(root) && PAGE.test(root.name);
  // Bundlers know of many calls that only make a value.
  const counts = isOfPage || (holder.type === 'ExpressionStatement' && bindingOf(root));
  return counts
    ? unitOf('statement', call, { type: 'EmptyStatement', start: 0, end: 0 })
    : undefined;
}

export function unitAt(names: Names, node: Node): Unit | undefined {
  if (isClass(node)) return constructorUnit(names, node);
  if (isFunction(node)) return ownerOf(node) === node ? functionUnit(names, node) : undefined;
  const isStatement = /^(Program|TSModuleBlock)$/.test(parentOf(node)?.type ?? '');
  switch (node.type) {
    case 'VariableDeclarator': {
      if (!node.init || runnerOf(node) || findAncestor(node, isBlock)) return undefined;
      const isExported = parentOf(parentOf(node))?.type === 'ExportNamedDeclaration';
      return (
        droppedUnit(names, node, node.init) ??
        valueUnit(names, node) ??
        (isExported ? expressionUnit(names, node.init, 'value') : undefined)
      );
    }
    case 'PropertyDefinition':
      return node.static && node.value && !runnerOf(node)
        ? expressionUnit(names, node.value, 'value')
        : undefined;
    case 'ExportDefaultDeclaration':
      return expressionUnit(names, node.declaration, 'value');
    case 'ExpressionStatement':
      if (!isStatement) return undefined;
      return (
        droppedUnit(names, node, node.expression) ??
        expressionUnit(names, node.expression, 'statement')
      );
    default:
      return isStatement && /^(If|Try|Switch|For|While|DoWhile)/.test(node.type)
        ? blockUnit(names, node)
        : undefined;
  }
}
