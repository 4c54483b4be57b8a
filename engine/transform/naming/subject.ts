import { type Binding, isGlobalNamed } from '../../code/bindings.ts';
import {
  type ClassNode,
  isCallable,
  isClass,
  isOutermost,
  parameterOf,
  soleValueOf,
  valueWrittenTo,
} from '../../code/values.ts';
import { parentOf } from '../../code/parents.ts';
import { type FunctionNode, type Node, propertyNameOf } from '../../code/walk.ts';

/** A binding that wants a name, with the facts that most rules ask for. */
export interface Subject {
  readonly file: string;
  readonly binding: Binding;
  /** Where it is read, in its own file and in those that import it. */
  readonly uses: readonly Node[];
  /** What is stored in it, less blanks such as `null` and updates of itself. */
  readonly values: readonly Node[];
  /** It gets several unrelated values. Minifiers reuse variables, so no one name may fit. */
  readonly isReused: boolean;
  readonly members: ReadonlySet<string>;
  readonly callable?: FunctionNode | ClassNode;
  readonly isConstructor: boolean;
  readonly isOutermost: boolean;
  readonly parameter?: { readonly owner: FunctionNode; readonly index: number };
}

export function subjectOf(file: string, binding: Binding, importers: readonly Binding[]): Subject {
  const uses: Node[] = [];
  const members = new Set<string>();
  let isConstructor = false;
  for (const reference of [binding, ...importers].flatMap(({ references }) => references)) {
    const { identifier } = reference;
    const parent = parentOf(identifier);
    // `(a = f()).b` and `x.y = a = f()` read the variable too.
    const isInlineWrite = parent?.type === 'AssignmentExpression' && parent.left === identifier;
    const use = isInlineWrite ? parent : identifier;
    if (!reference.isRead() && !isInlineWrite) continue;
    uses.push(use);
    const user = parentOf(use);
    const member = user?.type === 'MemberExpression' && user.object === use && propertyNameOf(user);
    if (member) members.add(member);
    isConstructor ||= user?.type === 'JSXOpeningElement';
    isConstructor ||= user?.type === 'NewExpression' && user.callee === use;
  }
  const { values, otherWrites } = writesOf(binding);
  const sole = soleValueOf(binding);
  const callable = isCallable(sole) ? sole : undefined;
  const isGiven = binding.kind === 'param' || binding.kind === 'catch';
  return {
    file,
    binding,
    uses,
    values,
    isReused: values.length + otherWrites + Number(isGiven) > 1,
    members,
    callable,
    isConstructor: isConstructor || isClass(callable) || (!!callable && members.has('prototype')),
    isOutermost: isOutermost(binding),
    parameter: parameterOf(binding),
  };
}

function writesOf(binding: Binding): { values: Node[]; otherWrites: number } {
  const values: Node[] = [];
  const others = new Set<Node>();
  for (const reference of binding.references) {
    if (reference.isRead()) continue;
    const { identifier } = reference;
    const value = valueWrittenTo(identifier);
    if (!value && binding.kind !== 'param') others.add(identifier);
    if (value && !isBlank(value) && !isDefaulting(value, binding)) values.push(value);
  }
  return { values, otherWrites: others.size };
}

export function isBlank(node: Node): boolean {
  if (node.type === 'UnaryExpression') return node.argument.type === 'Literal';
  if (node.type === 'Literal')
    return !('regex' in node) && (typeof node.value !== 'string' || !node.value);
  return isGlobalNamed(node, 'undefined');
}

/** `a = a || {}`, `a = a + 1` and `a === undefined && (a = {})` keep a variable's meaning. */
function isDefaulting(value: Node, { name, kind }: Binding): boolean {
  const isSelf = (node: Node): boolean => node.type === 'Identifier' && node.name === name;
  if (value.type === 'LogicalExpression' || value.type === 'BinaryExpression') {
    return isSelf(value.left);
  }
  if (value.type === 'ObjectExpression') return kind === 'param' && value.properties.length === 0;
  return value.type === 'ConditionalExpression' && [value.consequent, value.alternate].some(isSelf);
}
