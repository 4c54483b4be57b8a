import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { isClass, ownerOf } from '../../../code/values.ts';
import { type FunctionNode, type Node, isFunction, walk } from '../../../code/walk.ts';
import { type LiftContext, replace } from '../lift.ts';
import { needsOwnContext, toArrow } from '../lifts/arrows.ts';
import { removeDeclarators } from '../variables/variable.ts';
import { isMethodName, usesOwnName } from './methods.ts';
import type { NodeLift } from './node-lift.ts';

function canBeArrow(node: FunctionNode, context: LiftContext): boolean {
  if (node.type !== 'FunctionExpression' || node.generator) return false;
  if (usesOwnName(node) || needsOwnContext(node)) return false;
  const parent = parentOf(node);
  if (parent?.type === 'CallExpression' && parent.callee === node) return true;
  if (!context.grants('not-constructed')) return false;
  switch (parent?.type) {
    case 'Property':
      return parent.kind === 'init' && !parent.method && isMethodName(parent, context);
    case 'AssignmentExpression':
      return isMethodName(parent.left, context);
    default:
      return (
        parent?.type === 'CallExpression' ||
        (parent?.type === 'NewExpression' && parent.callee !== node)
      );
  }
}

/** The functions and classes between the uses of a binding and its own function, but for arrows. */
function bindersAround(uses: readonly Node[], home: Node): Set<Node> {
  const binders = new Set<Node>();
  for (const use of uses) {
    for (let at = parentOf(use); at && at !== home; at = parentOf(at)) {
      if (isClass(at) || (isFunction(at) && at.type !== 'ArrowFunctionExpression')) binders.add(at);
    }
  }
  return binders;
}

/** Whether a statement before `node` may leave the function. */
export function mayLeaveBefore(node: Node, statements: readonly Node[]): boolean {
  let mayLeave = false;
  for (const statement of statements.slice(0, statements.indexOf(node))) {
    walk(statement, (inner) => {
      mayLeave ||= inner.type === 'ReturnStatement' || inner.type === 'ThrowStatement';
      return !isFunction(inner);
    });
  }
  return mayLeave;
}

function followsSuper(node: Node, statements: readonly Node[]): boolean {
  return statements.slice(0, statements.indexOf(node)).some((one) => {
    const call = one.type === 'ExpressionStatement' ? one.expression : undefined;
    return call?.type === 'CallExpression' && call.callee.type === 'Super';
  });
}

function readsOf(binding: Binding | undefined, declarator: Node): Node[] | undefined {
  if (binding?.defs.length !== 1) return undefined;
  const uses = binding.references.filter(({ init }) => !init);
  const isLate = uses.every((use) => !use.isWrite() && use.identifier.start > declarator.end);
  return isLate ? uses.map(({ identifier }) => identifier) : undefined;
}

/** `var self = this; f(function () { self.a })` → `f(() => { this.a })`. */
export const thisAliases: NodeLift = (node, source, context) => {
  if (node.type !== 'VariableDeclarator' || node.init?.type !== 'ThisExpression') return undefined;
  const declaration = parentOf(node) as Node;
  const block = parentOf(declaration);
  const home = parentOf(block);
  if (block?.type !== 'BlockStatement' || !home || !isFunction(home)) return undefined;
  const owner = ownerOf(home);
  const isTooEarly = isClass(owner) && owner.superClass && !followsSuper(declaration, block.body);
  if (home.type === 'ArrowFunctionExpression' || isTooEarly) return undefined;
  const reads = readsOf(bindingOf(node.id), node);
  if (!reads || mayLeaveBefore(declaration, block.body)) return undefined;
  const binders = [...bindersAround(reads, home)];
  const arrows = binders.filter(isFunction).filter((one) => canBeArrow(one, context));
  if (arrows.length < binders.length) return undefined;
  const isShorthand = (read: Node): boolean => {
    const parent = parentOf(read);
    return parent?.type === 'Property' && parent.shorthand;
  };
  return [
    ...removeDeclarators([node]),
    ...arrows.flatMap((one) => toArrow(source, one)),
    ...reads.map((read) =>
      replace(read, isShorthand(read) ? `${bindingOf(read)?.name}: this` : 'this'),
    ),
  ];
};
