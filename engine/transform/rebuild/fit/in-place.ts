// A value that a compiler put in place of a name may have no mapping. Its neighbours have.
import { parentOf } from '../../../code/parents.ts';
import { firstWhere, indexFrom } from '../../../code/spans.ts';
import type { Node } from '../../../code/walk.ts';
import { leafOf } from './leaves.ts';
import { useOf } from './operators.ts';
import type { Pairing } from './pairing.ts';

const COMPARES = /^[=!<>]=|^[<>]$/;
const HOLDS =
  /^(CallExpression|NewExpression|Property|VariableDeclarator|AssignmentExpression|AssignmentPattern|ReturnStatement|ArrayExpression|BinaryExpression|SwitchCase|PropertyDefinition)$/;

function literalOrNone(node: Node | undefined): Node | undefined {
  return node && leafOf(node)?.kind === 'literal' ? node : undefined;
}

/** Minifiers swap the sides of a comparison. */
function comparedWith(pairing: Pairing, other: Node): Node | undefined {
  const anchor = pairing.firstAnchorIn(other);
  const [written, deployed] = [anchor && useOf(anchor.written), anchor && useOf(anchor.deployed)];
  if (written?.operand !== other || deployed?.user.type !== 'BinaryExpression') return undefined;
  const { left, right } = deployed.user;
  return deployed.role === written.role
    ? literalOrNone(left === deployed.operand ? right : left)
    : undefined;
}

function betweenAnchors(pairing: Pairing, node: Node): Node | undefined {
  const { anchors, leaves, landings } = pairing;
  const at = indexFrom(anchors, node.start);
  const before = anchors[at - 1];
  const first = firstWhere(leaves, (leaf) => leaf.node.start >= node.start);
  if (!before || leaves[first - 1]?.node !== before.written) return undefined;
  const index = firstWhere(landings, ({ leaf }) => leaf.node.start >= before.deployed.end);
  const found = literalOrNone(landings[index]?.leaf.node);
  const [holder, wanted] = [parentOf(found), parentOf(node)];
  const operatorOf = (one?: Node): unknown => one && 'operator' in one && one.operator;
  const isAlike = holder?.type === wanted?.type && operatorOf(holder) === operatorOf(wanted);
  const isTaken = anchors.slice(at, at + 4).some(({ deployed }) => deployed === found);
  const isNext = leaves[firstWhere(leaves, (leaf) => leaf.node.start >= node.end)];
  const isWhole =
    !isNext || isNext.node.start >= (wanted?.end ?? 0) || pairing.counterpartOf(isNext.node);
  return isAlike && isWhole && !isTaken ? found : undefined;
}

/** The deployed literal that stands where `node` is written. */
export function literalInPlaceOf(pairing: Pairing, node: Node): Node | undefined {
  const parent = parentOf(node);
  if (!parent || !HOLDS.test(parent.type) || pairing.firstAnchorIn(node)) return undefined;
  if (parent.type !== 'BinaryExpression') return betweenAnchors(pairing, node);
  if (COMPARES.test(parent.operator))
    return comparedWith(pairing, parent.left === node ? parent.right : parent.left);
  // Constants in a run of operators may have been joined.
  const isAlone = parentOf(parent)?.type !== parent.type && parent.left.type !== parent.type;
  return isAlone && parent.right === node ? betweenAnchors(pairing, node) : undefined;
}
