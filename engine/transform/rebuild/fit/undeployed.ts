// Code of a source that the bundle lacks must be code that a compiler may drop.
import { bindingOf } from '../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import { isCallable, soleValueOf } from '../../../code/values.ts';
import { type Node, isFunction, walk } from '../../../code/walk.ts';
import { forEachLeaf, isType, unwrap } from './leaves.ts';
import type { Misfit, Pairing } from './pairing.ts';

const EFFECTS = /^(Call|Assignment|Update|Await|Yield)Expression$/;

/** Whether the build may have decided a test: some part of it left nothing in the bundle. */
function mayBeDecided(pairing: Pairing, test: Node): boolean {
  const node = unwrap(test);
  if (node.type === 'LogicalExpression')
    return mayBeDecided(pairing, node.left) || mayBeDecided(pairing, node.right);
  if (pairing.firstAnchorIn(node)) return false;
  let isKnown = true;
  forEachLeaf(node, (leaf) => {
    const binding = bindingOf(leaf.node);
    const isFixed = !binding || binding.kind === 'import' || soleValueOf(binding) !== undefined;
    // Rollup works out a parameter that every call gives the same value.
    const isRead =
      binding?.kind !== 'param' &&
      binding?.references.some(({ identifier }) => pairing.counterpartOf(identifier));
    if (leaf.kind === 'this' || (!isFixed && isRead)) isKnown = false;
  });
  return isKnown;
}

function testOf(node: Node): Node | null | undefined {
  if (node.type === 'LogicalExpression') return node.left;
  if (node.type === 'SwitchStatement') return node.discriminant;
  return /^(IfStatement|ConditionalExpression)$/.test(node.type) && 'test' in node
    ? node.test
    : null;
}

/** A call of a function that does nothing may go, and so may a write to what nothing reads. */
function isDroppable(pairing: Pairing, effect: Node): boolean {
  let root = effect;
  if (effect.type === 'CallExpression') root = effect.callee;
  else if (effect.type === 'AssignmentExpression') root = effect.left;
  else if ('argument' in effect && effect.argument) root = effect.argument;
  const isDirect = unwrap(root).type !== 'MemberExpression';
  while (unwrap(root).type === 'MemberExpression' || unwrap(root).type === 'CallExpression') {
    const inner = unwrap(root);
    root = 'object' in inner ? inner.object : 'callee' in inner ? inner.callee : inner;
  }
  root = unwrap(root);
  if (isFunction(root)) return true;
  const binding = bindingOf(root);
  if (binding) return !pairing.kept.has(binding) || (isDirect && effect.type === 'CallExpression');
  return (
    root.type === 'Identifier' && /^(console|Object|Symbol|module|exports|require)$/.test(root.name)
  );
}

function isLoss(pairing: Pairing, node: Node): boolean {
  if (node.type === 'MethodDefinition') return node.key.type !== 'PrivateIdentifier';
  if (node.type === 'ThrowStatement') return true;
  return EFFECTS.test(node.type) && !isDroppable(pairing, node);
}

/** Minifiers keep one copy of code that several branches end in. */
function isRepeated({ parsed }: Pairing, node: Node): boolean {
  const { start, end } = findAncestor(node, isFunction) ?? parsed.program;
  return parsed.text.slice(start, end).split(parsed.text.slice(node.start, node.end)).length > 2;
}

function endsFlow(pairing: Pairing, statement: Node): boolean {
  const test = statement.type === 'IfStatement' && statement.test;
  return test ? mayBeDecided(pairing, test) : /^(Return|Throw|Break|Continue)/.test(statement.type);
}

function isUnreachable(pairing: Pairing, node: Node): boolean {
  const parent = parentOf(node);
  const list = parent?.type === 'SwitchCase' ? parent.consequent : [];
  const statements: readonly Node[] = parent?.type === 'BlockStatement' ? parent.body : list;
  return statements.slice(0, statements.indexOf(node)).some((one) => endsFlow(pairing, one));
}

export function findUndeployed(pairing: Pairing): Misfit | undefined {
  let lost: Node | undefined;
  walk(pairing.parsed.program, (node) => {
    if (lost || isType(node)) return false;
    const parent = parentOf(node);
    const isCalledAtOnce = parent?.type === 'CallExpression' && parent.callee === node;
    if (isCallable(node) && !isCalledAtOnce && !pairing.firstAnchorIn(node)) return false;
    if (!parent || pairing.isDeployed(node)) return true;
    const isConstructor = node.type === 'MethodDefinition' && node.kind === 'constructor';
    if (isConstructor || /Declarat|^Property$/.test(node.type)) return false;
    if ([testOf(parent), testOf(node)].some((test) => test && mayBeDecided(pairing, test)))
      return false;
    if (isUnreachable(pairing, node) || isRepeated(pairing, node)) return false;
    const isStatement = /Statement$|^MethodDefinition$/.test(node.type);
    if (!isStatement && pairing.isDeployed(parent)) return false;
    if (isLoss(pairing, node)) lost = node;
    return node.type !== 'MethodDefinition';
  });
  return lost && { offset: lost.start, message: 'has code that the deployed bundle lacks' };
}
