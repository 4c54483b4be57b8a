// Minifiers turn conditions inside out. What stays is whether a test leads to some code or away.
import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { contains } from '../../../code/spans.ts';
import { type Node, isFunction } from '../../../code/walk.ts';
import { isWrapper, leafOf, unwrap } from './leaves.ts';
import type { Misfit, Pairing } from './pairing.ts';

/** 0 where it cannot be told. */
type Sense = number;

function isTest(node: Node, parent: Node): boolean {
  return 'test' in parent && parent.test === node && parent.type !== 'SwitchCase';
}

function isEquality(node: Node): boolean {
  if (node.type !== 'BinaryExpression') return false;
  return (
    /^[=!]=/.test(node.operator) ||
    [node.left, node.right].some((side) => leafOf(side)?.value === 'u')
  );
}

/** A minifier may write `a & b` for `(a & b) !== 0`, and `!a` for `a === false`. */
function isZeroTest(node: Node): boolean {
  if (node.type !== 'BinaryExpression' || !/^[=!]=/.test(node.operator)) return false;
  return [node.left, node.right].some((side) => [0, false].includes(leafOf(side)?.value as 0));
}

/** -1 if `parent` is true where its operand is false. */
function flipOf(parent: Node): Sense {
  if (parent.type === 'UnaryExpression') return parent.operator === '!' ? -1 : 1;
  if (parent.type !== 'BinaryExpression') return 1;
  const values = [parent.left, parent.right].map(leafOf).filter((leaf) => leaf?.kind === 'literal');
  const has = (wanted: unknown): boolean => values.some((leaf) => leaf?.value === wanted);
  // `typeof a < "u"` says that it is defined.
  if (has('u') && /^[<>]$/.test(parent.operator))
    return (parent.operator === '<') === (parent.right.type !== 'UnaryExpression') ? -1 : 1;
  return parent.operator.startsWith('!') ? -1 : 1;
}

function leaves(statement: Node | null | undefined): boolean {
  if (statement?.type === 'BlockStatement') return leaves(statement.body.at(-1));
  return /^(Return|Throw|Break|Continue)Statement$/.test(statement?.type ?? '');
}

/** The first `if` of those that `else if` joins. */
function chainOf(branch: Node): Node {
  const parent = parentOf(branch);
  return parent?.type === 'IfStatement' && parent.alternate === branch ? chainOf(parent) : branch;
}

/** Whether the truth of `test`, a direct child of `branch`, leads to `target`. */
function senseAt(branch: Node, target: Node): Sense {
  if (branch.type === 'LogicalExpression') return branch.operator === '&&' ? 1 : -1;
  if (branch.type !== 'IfStatement' && branch.type !== 'ConditionalExpression')
    return 'body' in branch && contains(branch.body as Node, target) ? 1 : 0;
  if (contains(branch.consequent, target)) return 1;
  if (contains(branch, target)) return -1;
  const isAfter =
    target.start >= branch.end && contains(parentOf(chainOf(branch)) ?? branch, target);
  return isAfter ? Number(leaves(branch.alternate)) - Number(leaves(branch.consequent)) : 0;
}

interface Way {
  readonly sense: Sense;
  /** Where the way is decided, or the value is used. */
  readonly end: Node;
  /** The tests for equality on the way. */
  readonly equalities: readonly Node[];
}

/** 1 if the two ways agree, and -1 if they are opposed. */
function agreementOf(written: Way, deployed: Way): Sense {
  const [has, needs] = [written.equalities, deployed.equalities];
  if (has.length === needs.length) return written.sense * deployed.sense;
  const isShortened = has.length === 1 && needs.length === 0 && has.every(isZeroTest);
  return isShortened ? -written.sense * deployed.sense : 0;
}

/** Climbs from a token to what decides on `target`, or with none to what takes its value. */
function follow(token: Node, target?: Node): Way {
  let sense = 1;
  let node = token;
  const equalities: Node[] = [];
  for (let parent = parentOf(node); parent; node = parent, parent = parentOf(node)) {
    const isJoint = target !== undefined && contains(parent, target);
    const decides = isJoint && parent.type === 'LogicalExpression' && parent.left === node;
    if (decides || isTest(node, parent))
      return { sense: target ? sense * senseAt(parent, target) : 0, end: parent, equalities };
    const isDropped = parent.type === 'SequenceExpression' && parent.expressions.at(-1) !== node;
    if (
      isJoint ||
      isDropped ||
      parent.type === 'ConditionalExpression' ||
      parent.type === 'ChainExpression'
    )
      return { sense: 0, end: parent, equalities };
    const passes = /^(Unary|Binary|Logical|Member|Sequence)Expression$/.test(parent.type);
    const isCallee = 'callee' in parent && parent.callee === node;
    if (!passes && !isCallee && !isWrapper(parent) && !(target && 'arguments' in parent))
      return { sense: target ? 0 : sense, end: parent, equalities };
    sense *= flipOf(parent);
    if (isEquality(parent)) equalities.push(parent);
  }
  return { sense: 0, end: node, equalities };
}

function atomsOf(test: Node): Node[] {
  const node = unwrap(test);
  if (node.type === 'LogicalExpression') return [...atomsOf(node.left), ...atomsOf(node.right)];
  return node.type === 'UnaryExpression' && node.operator === '!' ? atomsOf(node.argument) : [node];
}

function statementAfter(branch: Node): Node | undefined {
  const node = chainOf(branch);
  const parent = parentOf(node);
  const list: readonly Node[] = parent?.type === 'BlockStatement' ? parent.body : [];
  return list[list.indexOf(node) + 1];
}

/** The test of a branch, and the code that it decides on. */
function partsOf(node: Node): [Node | null, ...(Node | null | undefined)[]] | undefined {
  if (node.type === 'LogicalExpression') return [atomsOf(node.left).at(-1) ?? null, node.right];
  if (node.type === 'ConditionalExpression') return [node.test, node.consequent, node.alternate];
  if (node.type === 'IfStatement')
    return [node.test, node.consequent, node.alternate, statementAfter(node)];
  const isLoop = /^(While|DoWhile|For)Statement$/.test(node.type);
  return isLoop && 'test' in node && 'body' in node ? [node.test, node.body] : undefined;
}

function judgeBranch(pairing: Pairing, node: Node): Misfit | undefined {
  const [test, ...branches] = partsOf(node) ?? [];
  if (!test) return undefined;
  const targets = branches.flatMap((branch) => (branch && pairing.firstAnchorIn(branch)) ?? []);
  for (const token of atomsOf(test).flatMap((atom) => pairing.firstAnchorIn(atom) ?? [])) {
    const ways = targets.map(({ written, deployed }) => ({
      written: follow(token.written, written),
      deployed: follow(token.deployed, deployed),
    }));
    const agreements = ways.map(({ written, deployed }) => agreementOf(written, deployed));
    const misfit = { offset: token.start, deployed: ways[0]?.deployed.end };
    // Code that two branches share is kept once, and so may seem to be on the wrong side.
    if (agreements.includes(-1) && !agreements.includes(1))
      return { ...misfit, message: 'has a condition that is the other way round' };
    const [a, b] = [ways[0]?.written.end, ways[0]?.deployed.end];
    const isLogical = a?.type === 'LogicalExpression' && b?.type === 'LogicalExpression';
    const isPlain = isLogical && b.left.type !== 'BinaryExpression' && a.left.type === b.left.type;
    if (isPlain && (a.operator === '??') !== (b.operator === '??'))
      return {
        ...misfit,
        message: `has “${a.operator}” where the deployed code has “${b.operator}”`,
      };
  }
  return undefined;
}

function kindOfUse(node: Node): string {
  if (parentOf(node)?.type === 'JSXAttribute') return 'Property';
  return isFunction(node) ? 'ReturnStatement' : node.type;
}

/** For a truth value that is stored, passed or returned. */
function judgeValue(pairing: Pairing, written: Node, deployed: Node): Misfit | undefined {
  const [a, b] = [follow(written), follow(deployed)];
  if (agreementOf(a, b) !== -1 || kindOfUse(a.end) !== kindOfUse(b.end)) return undefined;
  if (a.end.type === 'ExpressionStatement' || a.end.type.startsWith('For')) return undefined;
  // The function may have been put in place of its call.
  if ('callee' in a.end && bindingOf(a.end.callee) && !pairing.counterpartOf(a.end.callee))
    return undefined;
  const target = a.end.type === 'VariableDeclarator' ? a.end.id : 'left' in a.end && a.end.left;
  if (target && target.type === 'Identifier' && !pairing.counterpartOf(target)) return undefined;
  return { offset: written.start, message: 'has a value that is negated', deployed: b.end };
}

export function judgeConditions(pairing: Pairing, node: Node): Misfit | undefined {
  const deployed = pairing.counterpartOf(node);
  return deployed ? judgeValue(pairing, node, deployed) : judgeBranch(pairing, node);
}
