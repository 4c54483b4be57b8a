// A minifier joins statements, but what they do stays in order.
import { findAncestor, parentOf } from '../../../code/parents.ts';
import { contains } from '../../../code/spans.ts';
import type { Node } from '../../../code/walk.ts';
import type { Misfit, Pairing } from './pairing.ts';

const STEPS = /^(Program|BlockStatement|SwitchCase|SequenceExpression|VariableDeclaration)$/;

/** Whether a minifier must leave it where it is among its neighbours. */
function isFixed(step: Node): boolean {
  switch (step.type) {
    case 'ExpressionStatement':
    case 'ChainExpression':
      return isFixed(step.expression);
    case 'VariableDeclaration':
      return step.declarations.some(isFixed);
    case 'VariableDeclarator':
      return step.init?.type === 'AwaitExpression';
    case 'AssignmentExpression':
      return step.left.type === 'MemberExpression';
    case 'LogicalExpression':
      return isFixed(step.right);
    case 'SequenceExpression':
      return step.expressions.some(isFixed);
    case 'BlockStatement':
      return step.body.length > 0 && step.body.every(isFixed);
    case 'IfStatement':
      // One that returns may change places with the rest of the function.
      return (
        !step.alternate && (step.consequent.type === 'ThrowStatement' || isFixed(step.consequent))
      );
    default:
      return step.type === 'CallExpression' || step.type === 'AwaitExpression';
  }
}

/** The kind of list that holds `node`, if its place in that list matters. */
function listKindOf(node: Node): string | undefined {
  const list = parentOf(node);
  if (list?.type === 'ArrayExpression' || list?.type === 'TemplateLiteral') return list.type;
  if (list && 'callee' in list) return list.callee === node ? undefined : 'arguments';
  return list && STEPS.test(list.type) && isFixed(node) ? 'steps' : undefined;
}

/** The kind of list in which the ways to two tokens part. */
function listBetween(one: Node, other: Node): string | undefined {
  const kindOf = (from: Node, to: Node): string | undefined => {
    const isItem = (node: Node): node is Node => contains(parentOf(node) ?? node, to);
    const item = [from].find(isItem) ?? findAncestor(from, isItem);
    return item && listKindOf(item);
  };
  const kind = kindOf(one, other);
  return kind === kindOf(other, one) ? kind : undefined;
}

export function judgeOrder({ anchors }: Pairing): Misfit | undefined {
  for (const [at, first] of anchors.entries()) {
    const next = anchors[at + 1];
    if (!next || next.deployed.start >= first.deployed.start) continue;
    const kind = listBetween(first.written, next.written);
    if (kind && kind === listBetween(first.deployed, next.deployed)) {
      const message = `has ${kind === 'steps' ? 'statements' : 'a list'} in another order`;
      return { offset: first.start, message, deployed: first.deployed };
    }
  }
  return undefined;
}
