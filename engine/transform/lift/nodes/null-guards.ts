// Reads the tests for null that a compiler writes for `?.` and `??`.
import { type Binding, bindingOf, isGlobalNamed } from '../../../code/bindings.ts';
import type { Node } from '../../../code/walk.ts';
import type { LiftContext } from '../lift.ts';

export interface Guard {
  /** What is tested, without the assignment to a temporary. */
  readonly value: Node;
  /** The variable that has the value after the test. */
  readonly holder: Binding;
  readonly isTemporary: boolean;
  /** One for `== null`, and two for `=== null || === undefined`. */
  readonly operands: number;
}

export function isUndefined(node: Node | null | undefined): boolean {
  if (node?.type !== 'UnaryExpression') return isGlobalNamed(node, 'undefined');
  return node.operator === 'void' && node.argument.type === 'Literal';
}

function isNull(node: Node): boolean {
  return node.type === 'Literal' && node.raw === 'null';
}

/** The side of a comparison that is not the constant. */
export function comparedWith(
  node: Node | undefined,
  operator: string,
  isConstant: (side: Node) => boolean,
): Node | undefined {
  if (node?.type !== 'BinaryExpression' || node.operator !== operator) return undefined;
  if (isConstant(node.right)) return node.left;
  return isConstant(node.left) ? node.right : undefined;
}

export function operandsOf(node: Node, operator: string): Node[] {
  const operands: Node[] = [];
  let rest = node;
  for (; rest.type === 'LogicalExpression' && rest.operator === operator; rest = rest.left) {
    operands.push(rest.right);
  }
  return [rest, ...operands.reverse()];
}

/** A binding of the file itself. An import may be built into a read of a property. */
export function localOf(node: Node | undefined): Binding | undefined {
  const binding = bindingOf(node);
  return binding?.scope.type === 'global' || binding?.kind === 'import' ? undefined : binding;
}

/** Only its own function assigns to it, so no getter can. */
export function isSteady({ references, scope }: Binding): boolean {
  return references.every(
    (use) => !use.isWrite() || use.from.variableScope === scope.variableScope,
  );
}

/** The variable and the value of `a = value`. */
export function storeOf(node: Node): [Binding, Node] | undefined {
  if (node.type !== 'AssignmentExpression' || node.operator !== '=') return undefined;
  const binding = localOf(node.left);
  return binding && [binding, node.right];
}

/** The guard that starts at an operand. `sign` is `=` for a test for null, and `!` for its opposite. */
function guardAt(
  operands: readonly Node[],
  index: number,
  sign: '=' | '!',
  context: LiftContext,
): Guard | undefined {
  const loose = context.grants('document-all')
    ? comparedWith(operands[index], `${sign}=`, isNull)
    : undefined;
  const subject = loose ?? comparedWith(operands[index], `${sign}==`, isNull);
  if (!subject) return undefined;
  const [holder, value] = storeOf(subject) ?? [localOf(subject), subject];
  const again = comparedWith(operands[index + 1], `${sign}==`, isUndefined);
  if (!holder || (!loose && bindingOf(again) !== holder)) return undefined;
  return { value, holder, isTemporary: value !== subject, operands: loose ? 1 : 2 };
}

export function guardsFrom(
  operands: readonly Node[],
  from: number,
  sign: '=' | '!',
  context: LiftContext,
): { guards: Guard[]; end: number } {
  const guards: Guard[] = [];
  let end = from;
  for (let guard; (guard = guardAt(operands, end, sign, context)); end += guard.operands) {
    guards.push(guard);
  }
  return { guards, end };
}

/** A test that is nothing but guards, and whether it is true when every value is there. */
export function guardsOf(
  test: Node,
  context: LiftContext,
): { guards: Guard[]; isTrueIfPresent: boolean } | undefined {
  if (test.type === 'UnaryExpression' && test.operator === '!') {
    const inner = guardsOf(test.argument, context);
    return inner && { ...inner, isTrueIfPresent: !inner.isTrueIfPresent };
  }
  for (const sign of ['=', '!'] as const) {
    const operands = operandsOf(test, sign === '=' ? '||' : '&&');
    const { guards, end } = guardsFrom(operands, 0, sign, context);
    if (end === operands.length) return { guards, isTrueIfPresent: sign === '!' };
  }
  return undefined;
}
