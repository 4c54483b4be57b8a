import globals from 'globals';
import { parentOf } from './parents.ts';
import type { ParsedSource } from './parse.ts';
import { type Node, type NodeOfType, isFunction, propertyNameOf } from './walk.ts';
import { type Binding, bindingOf, isGlobalNamed, scopeAt } from './bindings.ts';
import {
  type CallNode,
  type ClassNode,
  isCallable,
  isClass,
  resolveValue,
  returnedBy,
  soleValueOf,
} from './values.ts';

const BUILTINS = new Set(Object.keys(globals.es2021));
const COLLECTIONS = new Set(['Map', 'Set', 'WeakMap', 'WeakSet', 'Object', 'Array']);
const TYPED_ARRAY = /^((Float(32|64)|Int(8|16|32)|Uint(8|8Clamped|16|32))Array|ArrayBuffer)$/;
const NEVER_CONVERTS = new Set(['!', 'void', 'typeof', '===', '!==']);
const MAY_THROW = new Set(['in', 'instanceof', 'delete']);
const MAX_DEPTH = 60;

/**
 * The one answer to whether an expression can have an effect, or throw. It assumes that built-ins
 * are the standard ones, and that a `@__PURE__` comment tells the truth.
 */
export class Purity {
  readonly #annotated = new Set<number>();
  readonly #assumePure: ((node: Node) => boolean) | undefined;
  readonly #pureBodies = new Map<Node, boolean>();
  readonly #tampered = new Map<Binding, boolean>();

  constructor({ comments, text }: ParsedSource, assumePure?: (node: Node) => boolean) {
    this.#assumePure = assumePure;
    for (const { value, end } of comments) {
      if (!/^\s*[@#]__PURE__\s*$/.test(value)) continue;
      let start = end;
      while (/\s/.test(text[start] ?? '')) start++;
      this.#annotated.add(start);
    }
  }

  isPure(node: Node | null | undefined, depth = 0): boolean {
    if (!node || isFunction(node) || this.#assumePure?.(node)) return true;
    if (depth > MAX_DEPTH) return false;
    const pure = (child: Node | null | undefined): boolean => this.isPure(child, depth + 1);
    const primitive = (child: Node): boolean => pure(child) && isPrimitive(child);
    switch (node.type) {
      case 'Literal':
        return true;
      case 'Identifier':
        return isSafeRead(node);
      case 'TemplateLiteral':
        return node.expressions.every(primitive);
      case 'ArrayExpression':
        return node.elements.every(pure);
      case 'ObjectExpression':
        return node.properties.every(pure);
      case 'Property':
        return (!node.computed || primitive(node.key)) && pure(node.value);
      case 'UnaryExpression':
        if (node.operator === 'typeof' && node.argument.type === 'Identifier') {
          return !bindingOf(node.argument) || pure(node.argument);
        }
        if (MAY_THROW.has(node.operator)) return false;
        return (NEVER_CONVERTS.has(node.operator) ? pure : primitive)(node.argument);
      case 'BinaryExpression':
        if (MAY_THROW.has(node.operator)) return false;
        return [node.left, node.right].every(NEVER_CONVERTS.has(node.operator) ? pure : primitive);
      case 'LogicalExpression':
        return pure(node.left) && pure(node.right);
      case 'ConditionalExpression':
        return pure(node.test) && pure(node.consequent) && pure(node.alternate);
      case 'SequenceExpression':
        return node.expressions.every(pure);
      case 'MemberExpression':
        return builtinAt(node) !== undefined;
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.#isPureClass(node, depth + 1);
      case 'CallExpression':
      case 'NewExpression':
        return node.arguments.every(pure) && this.#isPureCall(node, depth + 1);
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
        return pure(node.expression);
      default:
        return false;
    }
  }

  /** The binding whose own object `target` writes to: `a` in `a.x` or `a.prototype.x`. */
  ownerOfWrite(target: Node): Binding | undefined {
    const key = propertyNameOf(target);
    if (target.type !== 'MemberExpression' || key === undefined || key === '__proto__') return;
    const { object } = target;
    const isPrototype =
      object.type === 'MemberExpression' && propertyNameOf(object) === 'prototype';
    const owner = bindingOf(isPrototype ? object.object : object);
    const value = soleValueOf(owner);
    if (!owner || !value || (isPrototype && !isCallable(value))) return undefined;
    if (!this.#tampered.has(owner)) this.#tampered.set(owner, hasForeignPrototype(owner));
    return !this.#tampered.get(owner) && hasNoSetter(value, key) ? owner : undefined;
  }

  #isPureCall(call: CallNode, depth: number): boolean {
    const parent = parentOf(call);
    // In `/* @__PURE__ */ a().b()` the comment speaks of the outer call only.
    const isOutermost = parent?.type !== 'MemberExpression' || parent.start !== call.start;
    if ((isOutermost && this.#annotated.has(call.start)) || isPureBuiltinCall(call)) return true;
    const callee = resolveValue(call.callee);
    if (call.type !== 'CallExpression' || !isFunction(callee)) return false;
    if (!this.#pureBodies.has(callee)) {
      // False while it is being decided, since a function that calls itself may never end.
      this.#pureBodies.set(callee, false);
      const returned = returnedBy(callee);
      const hasPlainParams = callee.params.every(({ type }) => type === 'Identifier');
      this.#pureBodies.set(callee, !!returned && hasPlainParams && this.isPure(returned, depth));
    }
    return this.#pureBodies.get(callee) === true && this.isPure(call.callee, depth);
  }

  #isPureClass(node: ClassNode, depth: number): boolean {
    if (node.decorators?.length || !this.isPure(node.superClass, depth)) return false;
    return node.body.body.every((member) => {
      if (member.type === 'StaticBlock') {
        return member.body.every((statement) => this.#setsOwnProperty(statement, node, depth));
      }
      if (member.type === 'TSIndexSignature') return true;
      if (member.decorators?.length) return false;
      if (member.computed && !(this.isPure(member.key, depth) && isPrimitive(member.key))) {
        return false;
      }
      return !member.static || this.isPure(member.value, depth);
    });
  }

  #setsOwnProperty(statement: Node, owner: ClassNode, depth: number): boolean {
    const write = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    if (write?.type !== 'AssignmentExpression' || write.operator !== '=') return false;
    const key = propertyNameOf(write.left);
    if (write.left.type !== 'MemberExpression' || key === undefined) return false;
    let { object } = write.left;
    if (object.type === 'MemberExpression' && propertyNameOf(object) === 'prototype') {
      object = object.object;
    }
    const isOwn = object.type === 'ThisExpression' || resolveValue(object) === owner;
    return isOwn && hasNoSetter(owner, key) && this.isPure(write.right, depth);
  }
}

/** Reading an undeclared name throws, and so does reading a `let` before its declaration. */
export function isSafeRead(identifier: NodeOfType<'Identifier'>): boolean {
  const binding = bindingOf(identifier);
  if (!binding) return BUILTINS.has(identifier.name);
  const hasDeadZone = ['let', 'const', 'class'].includes(binding.kind);
  if (!hasDeadZone || identifier.start > binding.offset) return true;
  return scopeAt(binding.scope, identifier.start).variableScope !== binding.scope.variableScope;
}

/** The engine's own copy of a built-in such as `Math.PI`, where it is a plain data property. */
function builtinAt(node: Node): unknown {
  if (node.type === 'Identifier') {
    const isBuiltin = BUILTINS.has(node.name) && node.name !== 'globalThis' && !bindingOf(node);
    return isBuiltin ? Reflect.get(globalThis, node.name) : undefined;
  }
  if (node.type !== 'MemberExpression') return undefined;
  const key = propertyNameOf(node);
  const object = key === undefined ? undefined : builtinAt(node.object);
  return object ? Object.getOwnPropertyDescriptor(object, key as string)?.value : undefined;
}

/** Converting such a value to a number or a string runs none of the program's code. */
function isPrimitive(expression: Node): boolean {
  const node = resolveValue(expression);
  if (node.type === 'Literal') return !('regex' in node) && !('bigint' in node);
  if (node.type === 'CallExpression') return isMathCall(node);
  if (node.type !== 'MemberExpression') {
    return ['TemplateLiteral', 'UnaryExpression', 'BinaryExpression'].includes(node.type);
  }
  const type = typeof builtinAt(node);
  const parent = parentOf(expression);
  const isKey = !!parent && 'key' in parent && parent.key === expression;
  return type === 'number' || (type === 'symbol' && isKey);
}

function isMathCall({ callee }: CallNode): boolean {
  if (callee.type !== 'MemberExpression' || !isGlobalNamed(callee.object, 'Math')) return false;
  // Dropping a call of `random` would shift a seeded sequence.
  return typeof builtinAt(callee) === 'function' && propertyNameOf(callee) !== 'random';
}

function isPureBuiltinCall(call: CallNode): boolean {
  const callee = builtinAt(call.callee);
  const [first] = call.arguments;
  if (typeof callee !== 'function') return false;
  if (call.type === 'NewExpression') {
    if (!first) return COLLECTIONS.has(callee.name) || TYPED_ARRAY.test(callee.name);
    const isList = first.type === 'ArrayExpression';
    const isPlainList = isList && first.elements.every((item) => item && isPrimitive(item));
    const isSize = first.type === 'Literal' && Number.isInteger(first.value);
    if (callee === Set) return isList;
    return TYPED_ARRAY.test(callee.name) && (isSize || isPlainList);
  }
  if (callee === Symbol || callee === Symbol.for || isMathCall(call)) {
    return call.arguments.every(isPrimitive);
  }
  if (callee === Object.create)
    return call.arguments.length === 1 && first?.type === 'Literal' && first.raw === 'null';
  const isFresh = first?.type === 'ObjectExpression' || first?.type === 'ArrayExpression';
  return callee === Object.freeze && isFresh;
}

/** After `a.prototype = b`, a write through `a` may reach an object that others use. */
function hasForeignPrototype({ references }: Binding): boolean {
  return references.some(({ identifier }) => {
    const member = parentOf(identifier);
    const write = parentOf(member);
    if (!member || propertyNameOf(member) !== 'prototype') return false;
    if (write?.type !== 'AssignmentExpression' || write.left !== member) return false;
    return write.right.type !== 'ObjectExpression' || write.right.properties.some(isSetter);
  });
}

function isSetter(member: Node): boolean {
  return ('kind' in member && member.kind === 'set') || propertyNameOf(member) === '__proto__';
}

function hasNoSetter(value: Node, key: string): boolean {
  const setsKey = (member: Node): boolean =>
    isSetter(member) && [key, undefined, '__proto__'].includes(propertyNameOf(member));
  if (value.type === 'ObjectExpression') return !value.properties.some(setsKey);
  let ancestor: Node = value;
  for (let depth = 0; isClass(ancestor) && depth < MAX_DEPTH; depth++) {
    if (ancestor.body.body.some(setsKey)) return false;
    if (!ancestor.superClass) return true;
    ancestor = resolveValue(ancestor.superClass);
  }
  return isFunction(value);
}
