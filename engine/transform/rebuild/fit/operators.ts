// What is done with a token must be the same on both sides: its operators and its place in a call.
import { bindingOf } from '../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import { type CallNode, isCall } from '../../../code/values.ts';
import { type Node, type NodeOfType, isFunction, propertyNameOf } from '../../../code/walk.ts';
import { isWrapper, leafOf, unwrap } from './leaves.ts';
import type { Anchor, Misfit, Pairing } from './pairing.ts';

/** `role` is `end` where the value is stored or dropped, and `unknown` where compilers differ. */
interface Use {
  readonly role: string;
  readonly operand: Node;
  readonly user: Node;
}

const MIRRORED: Readonly<Record<string, string>> = { '>': '<', '>=': '<=' };
const COMMUTES = /^[+*&|^]$/;
const ENDS =
  /^(ExpressionStatement|ReturnStatement|VariableDeclarator|Property|ArrayExpression|ArrowFunctionExpression)$/;

function roleIn(operator: string, isLeft: boolean): string {
  if (/^[=!]=/.test(operator)) return 'equality';
  if (COMMUTES.test(operator)) return operator;
  const mirrored = MIRRORED[operator];
  return `${isLeft === !mirrored ? 'left' : 'right'} of ${mirrored ?? operator}`;
}

function isTypeTest({ left, right }: NodeOfType<'BinaryExpression'>): boolean {
  return [left, right].some(
    (side) => side.type === 'UnaryExpression' && side.operator === 'typeof',
  );
}

function roleOf(operand: Node, user: Node): string {
  switch (user.type) {
    case 'BinaryExpression':
      if (user.operator === '**' || isTypeTest(user)) return 'unknown';
      return roleIn(user.operator, user.left === operand);
    case 'AssignmentExpression':
      if (user.operator === '=') return user.left === operand ? 'unknown' : 'end';
      if (/^(\|\||&&|\?\?|\*\*)=/.test(user.operator)) return 'unknown';
      return roleIn(user.operator.slice(0, -1), user.left === operand);
    case 'UpdateExpression':
      return roleIn(user.operator.charAt(0), true);
    case 'UnaryExpression':
      return /^(-|~|delete)$/.test(user.operator) ? `unary ${user.operator}` : 'unknown';
    case 'AwaitExpression':
      return 'await';
    case 'ThrowStatement':
      return 'throw';
    case 'MemberExpression':
      return 'index';
    case 'CallExpression':
    case 'NewExpression':
      return user.callee === operand ? 'callee' : 'argument';
    default:
      return ENDS.test(user.type) ? 'end' : 'unknown';
  }
}

function passesThrough(operand: Node, user: Node): boolean {
  if (user.type === 'SequenceExpression') return user.expressions.at(-1) === operand;
  if (user.type !== 'MemberExpression') return isWrapper(user);
  return user.object === operand || propertyNameOf(user) !== undefined;
}

export function useOf(start: Node): Use | undefined {
  for (let operand = start, user = parentOf(start); user; operand = user, user = parentOf(user)) {
    const isOptional = 'optional' in user && user.optional === true;
    if (isOptional) return { role: 'unknown', operand, user };
    if (!passesThrough(operand, user)) return { role: roleOf(operand, user), operand, user };
  }
  return undefined;
}

/** What kind of value an expression spells out, if it does. */
export function shapeOf(node: Node): string | undefined {
  if (isFunction(node)) return 'function';
  if (node.type === 'ArrayExpression' || node.type === 'ObjectExpression') return node.type;
  return leafOf(node)?.kind === 'literal' ? 'literal' : undefined;
}

function hasPlainArguments(call: CallNode): boolean {
  return call.arguments.every(({ type }) => type !== 'SpreadElement');
}

/** A minifier drops `=` from a strict test where both sides are surely of one type. */
function mayBeLoosened({ left, right }: NodeOfType<'BinaryExpression'>): boolean {
  const sides = [left, right].map(unwrap);
  const isNothing = (side: Node): boolean => {
    const leaf = leafOf(side);
    return leaf?.kind === 'literal' && (leaf.value ?? null) === null;
  };
  const isComputed = (side: Node): boolean =>
    /^(Binary|Unary|Literal|Template|Update|Assignment)/.test(side.type);
  const isSelfTest = bindingOf(left) !== undefined && bindingOf(left) === bindingOf(right);
  return isSelfTest || sides.some(isNothing) || sides.every(isComputed);
}

class UseComparison {
  private readonly pairing: Pairing;

  constructor(pairing: Pairing) {
    this.pairing = pairing;
  }

  /** Why the two uses differ. True if they agree, and false if that cannot be told. */
  compare(written: Use, deployed: Use): string | boolean {
    const roles = [written.role, deployed.role];
    if (roles.includes('unknown')) return false;
    if (written.role === deployed.role) return this.compareAlike(written, deployed);
    if (roles.includes('argument') || this.mayDiffer(written, deployed)) return false;
    return `${this.describe(written)} where the deployed code has ${this.describe(deployed)}`;
  }

  private describe({ role, user }: Use): string {
    if ('operator' in user) return `“${user.operator}”`;
    return { end: 'no operator', callee: 'a call', index: 'an index' }[role] ?? `“${role}”`;
  }

  private compareAlike(written: Use, deployed: Use): string | boolean {
    const [a, b] = [written.user, deployed.user];
    if (isCall(a) && isCall(b)) return this.compareCalls(written, deployed, a, b);
    if (written.role !== 'equality') return a.type === 'BinaryExpression' && b.type === a.type;
    if (a.type !== 'BinaryExpression' || b.type !== 'BinaryExpression') return false;
    const isAlike = a.operator.length === b.operator.length;
    if (isAlike || (a.operator.length === 3 && (mayBeLoosened(a) || mayBeLoosened(b))))
      return false;
    return `“${a.operator}” where the deployed code has “${b.operator}”`;
  }

  private compareCalls(written: Use, deployed: Use, a: CallNode, b: CallNode): string | boolean {
    const callee = unwrap(a.callee);
    const name = callee.type === 'MemberExpression' ? callee.property : callee;
    const counterpart = this.pairing.counterpartOf(name);
    const use = counterpart && useOf(counterpart);
    const isSameCall = use?.user === b && use.role === 'callee';
    if (!isSameCall || propertyNameOf(callee) !== propertyNameOf(b.callee)) return false;
    if (a.type !== b.type)
      return leafOf(callee)?.kind === 'global' ? false : 'a call that differs by “new”';
    if (!hasPlainArguments(a) || !hasPlainArguments(b)) return false;
    // Arguments that a known function does not read may be dropped.
    const [has, needs] = [a.arguments.length, b.arguments.length];
    if (has < needs || (has > needs && callee.type === 'MemberExpression' && !this.isPadded(a)))
      return `${has} arguments where the deployed code has ${needs}`;
    const shapes = b.arguments.map(shapeOf);
    const isOther = (shape: string | undefined, at: number): boolean =>
      shape !== undefined && (shapes[at] ?? shape) !== shape;
    if (has === needs && a.arguments.map(shapeOf).some(isOther))
      return 'an argument of another kind';
    if (written.role === 'callee') return true;
    const places = [a, b].map(({ arguments: list }, side) =>
      list.findIndex((argument) => argument === (side ? deployed : written).operand),
    );
    return has === needs && places[0] !== places[1] && 'the arguments in another order';
  }

  private isPadded({ arguments: list }: CallNode): boolean {
    const last = list.at(-1);
    return last !== undefined && leafOf(last)?.kind === 'literal' && !leafOf(last)?.value;
  }

  /** The rewrites of minifiers that change an operator. */
  private mayDiffer(written: Use, deployed: Use): boolean {
    const { user, role, operand } = written;
    if (role === 'await') return !findAncestor(deployed.user, isFunction)?.async;
    if (role === 'end') return this.mayBeInlined(user);
    if (role === 'index' || role === 'callee' || deployed.role === 'callee') return true;
    if (role === 'unary -') return leafOf(operand)?.kind === 'literal' || useOf(user)?.role === '+';
    // Of a value that nothing uses, only the reads are left.
    if (
      deployed.user.type === 'ExpressionStatement' &&
      deployed.operand.type === 'MemberExpression'
    )
      return true;
    // `(a & 4) === 4` is `!(4 & ~a)`.
    if (deployed.role === (role === '&' ? 'unary ~' : '&') && /^(&|equality)$/.test(role))
      return true;
    if (user.type !== 'BinaryExpression' && user.type !== 'AssignmentExpression') return false;
    // `a + -1` is `a - 1`, and `a + ""` may go.
    const other = user.left === operand ? user.right : user.left;
    const isNegative = [operand, other].some(
      (side) => side.type === 'UnaryExpression' && side.operator === '-',
    );
    return (isNegative && /^[+-]/.test(user.operator)) || leafOf(other)?.value === '';
  }

  private mayBeInlined(user: Node): boolean {
    if (user.type === 'VariableDeclarator') return !this.pairing.counterpartOf(user.id);
    if (user.type === 'AssignmentExpression')
      return bindingOf(user.left) !== undefined && !this.pairing.counterpartOf(user.left);
    if (user.type === 'Property') return !this.pairing.counterpartOf(user.key);
    return user.type !== 'ExpressionStatement';
  }
}

const MAX_STEPS = 3;

export function judgeOperators(pairing: Pairing, anchor: Anchor): Misfit | undefined {
  const comparison = new UseComparison(pairing);
  let [written, deployed] = [useOf(anchor.written), useOf(anchor.deployed)];
  for (let step = 0; written && deployed && step < MAX_STEPS; step++) {
    const verdict = comparison.compare(written, deployed);
    if (verdict === false) return undefined;
    if (verdict !== true)
      return { offset: anchor.start, message: `has ${verdict}`, deployed: deployed.user };
    [written, deployed] = [nextUse(written), nextUse(deployed)];
  }
  return undefined;
}

/** A minifier may regroup `a + (b + c)`, so a run of one operator is one step. */
function nextUse({ role, user }: Use): Use | undefined {
  let next = useOf(user);
  while (next?.role === role && COMMUTES.test(role) && next.user.type === 'BinaryExpression')
    next = useOf(next.user);
  return next;
}
