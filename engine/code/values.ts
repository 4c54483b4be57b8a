import { memoize } from '../support/memo.ts';
import { parentOf } from './parents.ts';
import type { IdentifierNode, Scope } from './scope.ts';
import {
  type FunctionNode,
  type Node,
  type NodeOfType,
  isFunction,
  propertyNameOf,
} from './walk.ts';
import { type Binding, bindingOf } from './bindings.ts';

export type ClassNode = NodeOfType<'ClassDeclaration' | 'ClassExpression'>;
export type CallNode = NodeOfType<'CallExpression' | 'NewExpression'>;

export function isClass(node: Node | null | undefined): node is ClassNode {
  return node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression';
}

export function isCall(node: Node | null | undefined): node is CallNode {
  return node?.type === 'CallExpression' || node?.type === 'NewExpression';
}

export function isCallable(node: Node | null | undefined): node is FunctionNode | ClassNode {
  return !!node && (isFunction(node) || isClass(node));
}

/** The expression that is stored, where `identifier` is the whole target of a plain write. */
export function valueWrittenTo(identifier: IdentifierNode): Node | undefined {
  const parent = parentOf(identifier);
  if (parent?.type === 'VariableDeclarator' && parent.id === identifier) {
    return parent.init ?? undefined;
  }
  const isAssigned = parent?.type === 'AssignmentExpression' && parent.left === identifier;
  return isAssigned && parent.operator === '=' ? parent.right : undefined;
}

const soleValue = memoize(findSoleValue);

/** The one value that a binding ever gets: its function, its class, or its only plain write. */
export function soleValueOf(binding: Binding | undefined): Node | undefined {
  return binding && soleValue(binding);
}

function findSoleValue({ kind, defs, references }: Binding): Node | undefined {
  const [write, ...laterWrites] = references.filter((reference) => reference.isWrite());
  if (kind === 'function' || kind === 'class') {
    return !write && defs.length === 1 ? defs[0]?.node : undefined;
  }
  const isVariable = defs.every(({ type }) => type === 'Variable');
  return isVariable && write && laterWrites.length === 0
    ? valueWrittenTo(write.identifier)
    : undefined;
}

const MAX_ALIASES = 8;

/** Follows identifiers that only ever hold one value, as far as they go. */
export function resolveValue(node: Node): Node {
  let value = node;
  for (let step = 0; step < MAX_ALIASES; step++) {
    const next = value.type === 'Identifier' ? soleValueOf(bindingOf(value)) : undefined;
    if (!next) break;
    value = next;
  }
  return value;
}

/** The variable that an expression is stored in: `a` in `var a = value` or `a = value`. */
export function targetOf(value: Node): Binding | undefined {
  const parent = parentOf(value);
  if (parent?.type === 'VariableDeclarator' && parent.init === value) return bindingOf(parent.id);
  const isAssigned =
    parent?.type === 'AssignmentExpression' || parent?.type === 'AssignmentPattern';
  return isAssigned && parent.right === value ? bindingOf(parent.left) : undefined;
}

/** The bindings that hold a function or class. The first gives it its `name`. */
export function holdersOf(callable: FunctionNode | ClassNode): Binding[] {
  return [bindingOf(callable.id), targetOf(callable)].filter((binding) => binding !== undefined);
}

/** The class of a constructor, or the function itself. */
export function ownerOf(callable: FunctionNode): FunctionNode | ClassNode {
  const method = parentOf(callable);
  const isConstructor = method?.type === 'MethodDefinition' && method.kind === 'constructor';
  return isConstructor ? (parentOf(parentOf(method)) as ClassNode) : callable;
}

/** The calls that name a function or constructor directly. */
export function callsOf(callable: FunctionNode): CallNode[] {
  const owner = ownerOf(callable);
  const callees: Node[] = [owner];
  for (const { references } of holdersOf(owner)) {
    for (const { identifier } of references) callees.push(identifier);
  }
  return callees.flatMap((callee) => {
    const call = parentOf(callee);
    return isCall(call) && call.callee === callee ? [call] : [];
  });
}

/** The function and place of a parameter that is a plain name, with or without a default. */
export function parameterOf(binding: Binding): { owner: FunctionNode; index: number } | undefined {
  const [definition] = binding.defs;
  if (binding.kind !== 'param' || !definition || !isFunction(definition.node)) return undefined;
  const index = definition.node.params.findIndex((param) => parameterBinding(param) === binding);
  return index < 0 ? undefined : { owner: definition.node, index };
}

export function parameterBinding(param: Node | undefined): Binding | undefined {
  return bindingOf(param?.type === 'AssignmentPattern' ? param.left : param);
}

/** What a function gives back, where its body is nothing but that. */
export function returnedBy({ body }: FunctionNode): Node | undefined {
  if (body?.type !== 'BlockStatement') return body ?? undefined;
  const [only, ...more] = body.body;
  const isReturn = only?.type === 'ReturnStatement' && more.length === 0;
  return isReturn ? (only.argument ?? undefined) : undefined;
}

/** True at the top level, and directly in the IIFEs and UMD factories that stand for it. */
export function isOutermost({ scope, kind }: Binding): boolean {
  if (kind === 'param') return false;
  for (let inner = scope; inner.block.type !== 'Program'; inner = inner.upper as Scope) {
    if (inner.type !== 'function' || !isWrapper(inner.block)) return false;
  }
  return true;
}

function isWrapper(node: Node): boolean {
  const parent = parentOf(node);
  const call = parent?.type === 'MemberExpression' ? parentOf(parent) : parent;
  if (call?.type !== 'CallExpression') return false;
  return isFunction(call.callee.type === 'MemberExpression' ? call.callee.object : call.callee);
}

/** What an object literal gives a key. Of two with the same key, the later holds. */
export function fieldOf(object: Node, key: string): Node | undefined {
  const properties = object.type === 'ObjectExpression' ? object.properties : [];
  const found = properties.findLast((property) => propertyNameOf(property) === key);
  return found?.type === 'Property' ? found.value : undefined;
}

/** The variable or property that a declarator or an assignment stores its value in. */
export function assignedName(parent: Node): string | undefined {
  if (parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier') {
    return parent.id.name;
  }
  if (parent.type !== 'AssignmentExpression') return undefined;
  return parent.left.type === 'Identifier' ? parent.left.name : propertyNameOf(parent.left);
}
