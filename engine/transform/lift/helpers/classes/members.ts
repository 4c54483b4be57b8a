// Collects the members that the wrapper of a compiled class defines.
import { type Binding, bindingOf } from '../../../../code/bindings.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  stringValueOf,
} from '../../../../code/walk.ts';
import type { LiftContext } from '../../lift.ts';
import {
  type Part,
  bodyOf,
  callOf,
  expectThat,
  holderOf,
  isEmptyValue,
  isSameName,
  partsOf,
  partsOfFunction,
} from '../reading.ts';

export interface Member {
  readonly kind: 'method' | 'get' | 'set' | 'field';
  readonly isStatic: boolean;
  /** A name, or the expression of a computed key. */
  readonly key: string | Node;
  readonly value: Node;
}

function entriesOf(node: Node | null | undefined): Map<string | undefined, Node> {
  expectThat(node?.type === 'ObjectExpression');
  return new Map(
    node.properties.map((row) => [propertyNameOf(row), row.type === 'Property' ? row.value : row]),
  );
}

/** Babel 6 wraps a method in a function that gives it its name. */
function withoutNamer(node: Node): Node {
  const namer =
    node.type === 'CallExpression' && isFunction(node.callee) ? bodyOf(node.callee) : [];
  return namer.length === 2
    ? (namer.find((one) => one.type === 'FunctionDeclaration') ?? node)
    : node;
}

export class ClassMembers {
  readonly all: Member[] = [];
  /** The variables that hold what `_createSuper` gave. */
  readonly superCallers = new Set<Binding | undefined>();
  private readonly values = new Map<Binding | undefined, Node | undefined>();
  private readonly context: LiftContext;
  private readonly maker: FunctionNode;

  constructor(context: LiftContext, wrapper: FunctionNode, maker: FunctionNode) {
    this.context = context;
    this.maker = maker;
    const parts = partsOfFunction(wrapper);
    expectThat(isSameName(this.follow(parts), maker.id));
  }

  /** Gives what the statements return. */
  private follow(parts: readonly Part[]): Node | undefined {
    for (const { kind, node } of parts) {
      if (kind === 'return') return this.valueOf(node);
      if (kind === 'effect') this.valueOf(node);
      else if (node.type === 'VariableDeclaration') {
        for (const { id, init } of node.declarations) this.store(id, init);
      } else if (node.type === 'IfStatement' && !node.alternate) {
        const arm =
          node.consequent.type === 'BlockStatement' ? node.consequent.body : [node.consequent];
        if (this.valueOf(node.test)) this.follow(partsOf(arm));
      } else expectThat(node === this.maker);
    }
    return undefined;
  }

  private store(name: Node, value: Node | null): Node | undefined {
    const isCaller =
      value?.type === 'CallExpression' && this.context.helperOf(value.callee) === 'createSuper';
    if (isCaller) this.superCallers.add(bindingOf(name));
    const stored = isCaller ? value : this.valueOf(value);
    this.values.set(bindingOf(name), stored);
    return stored;
  }

  private valueOf(node: Node | null | undefined): Node | undefined {
    if (!node || isEmptyValue(node)) return undefined;
    switch (node.type) {
      case 'Identifier':
        return isSameName(node, this.maker.id) ? node : this.values.get(bindingOf(node));
      case 'SequenceExpression':
        return node.expressions.map((one) => this.valueOf(one)).at(-1);
      case 'LogicalExpression':
        return this.valueOf(node.left) && this.valueOf(node.right);
      case 'AssignmentExpression':
        return node.left.type === 'Identifier'
          ? this.store(node.left, node.right)
          : this.assign(node.left, node.right);
      case 'CallExpression':
        return this.call(node);
      default:
        expectThat(node.type === 'ArrayExpression' || holderOf(node, 'prototype'));
        return node;
    }
  }

  private isStatic(holder: Node | undefined): boolean {
    const value = this.valueOf(holder);
    const owner = holderOf(value, 'prototype');
    expectThat(isSameName(owner ? this.valueOf(owner) : value, this.maker.id));
    return !owner;
  }

  private assign(target: Node, value: Node): undefined {
    expectThat(target.type === 'MemberExpression');
    const isStatic = this.isStatic(target.object);
    const isMethod =
      value.type === 'FunctionExpression' && !this.all.some(({ kind }) => kind === 'field');
    expectThat(isMethod || isStatic);
    this.all.push({
      kind: isMethod ? 'method' : 'field',
      isStatic,
      key: propertyNameOf(target) ?? target.property,
      value,
    });
  }

  private describe(
    isStatic: boolean,
    written: Node | undefined,
    entries: Map<string | undefined, Node>,
  ): void {
    expectThat(written);
    const key = stringValueOf(written) ?? written;
    for (const [name, value] of entries) {
      const kind = name === 'value' ? 'method' : name;
      if (kind === 'method' || kind === 'get' || kind === 'set')
        this.all.push({ kind, isStatic, key, value: withoutNamer(value) });
    }
  }

  private describeAll(isStatic: boolean, written: Node | undefined): void {
    const rows = this.valueOf(written);
    for (const row of rows?.type === 'ArrayExpression' ? rows.elements : []) {
      const entries = entriesOf(row);
      this.describe(isStatic, entries.get('key'), entries);
    }
  }

  private call(node: Node & { type: 'CallExpression' }): Node | undefined {
    const kind = this.context.helperOf(node.callee);
    const [first, second, third] = node.arguments;
    if (kind === 'createClass') {
      const subject = this.valueOf(first);
      this.describeAll(false, second);
      this.describeAll(true, third);
      return subject;
    }
    if (kind === 'defineProperties') this.describeAll(this.isStatic(first), second);
    else if (callOf(node, 'defineProperty'))
      this.describe(this.isStatic(first), second, entriesOf(third));
    else expectThat(kind === 'extends' || kind === 'inherits');
    return undefined;
  }
}
