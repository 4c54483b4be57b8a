// Finds the scopes of JavaScript and JSX, and links each node to its parent, in one pass.
import { visitorKeys } from 'oxc-parser';
import type { NodeIndex } from '../node-index.ts';
import { setParent } from '../parents.ts';
import type { ParsedSource } from '../parse.ts';
import type { IdentifierNode, Scope } from '../scope.ts';
import type { FunctionNode, Node, NodeOfType } from '../walk.ts';
import { noteIdentifier } from './identifiers.ts';
import { ScopeRecord } from './records.ts';

type Children = Node | readonly (Node | null)[] | null | undefined;
type Member = NodeOfType<'MethodDefinition' | 'PropertyDefinition' | 'AccessorProperty'>;
type Task = Node | 'enter' | 'leave';

function saysUseStrict(body: Node): boolean {
  if (body.type !== 'BlockStatement' && body.type !== 'Program') return false;
  for (const statement of body.body) {
    if (!('directive' in statement) || typeof statement.directive !== 'string') break;
    if (statement.directive === 'use strict') return true;
  }
  return false;
}

function isLexical(node: Node | null): boolean {
  return node?.type === 'VariableDeclaration' && node.kind !== 'var';
}

/** It keeps its own stack, so each method lists a node's parts from the last to the first. */
class ScopeFinder {
  readonly scopes: ScopeRecord[] = [];
  readonly #tasks: Task[] = [];
  /** The scope of each task. Null marks nodes in which no name is a variable. */
  readonly #places: (ScopeRecord | null)[] = [];

  readonly #index: NodeIndex;

  constructor(index: NodeIndex) {
    this.#index = index;
  }

  run({ program, sourceType }: ParsedSource): void {
    const global = new ScopeRecord('global', program, null, saysUseStrict(program));
    setParent(program, null);
    this.#within(global, () => {
      if (sourceType === 'script') return this.#addAll(program, global);
      const module = new ScopeRecord('module', program, global, true);
      this.#within(module, () => this.#addAll(program, module));
    });
    for (let task = this.#tasks.pop(); task; task = this.#tasks.pop()) {
      const scope = this.#places.pop();
      if (!scope) this.#addAll(task as Node, null);
      else if (task === 'leave') scope.leave();
      else if (task !== 'enter') this.#visit(task, scope);
      else {
        scope.enter();
        this.scopes.push(scope);
      }
    }
    global.resolveAll();
  }

  #push(task: Task, scope: ScopeRecord | null): void {
    this.#tasks.push(task);
    this.#places.push(scope);
  }

  #within(scope: ScopeRecord, addParts: (scope: ScopeRecord) => void): void {
    this.#push('leave', scope);
    addParts(scope);
    this.#push('enter', scope);
  }

  #add(parent: Node, children: Children, scope: ScopeRecord | null): void {
    if (!children) return;
    if (!Array.isArray(children)) {
      setParent(children as Node, parent);
      return this.#push(children as Node, scope);
    }
    for (let index = children.length - 1; index >= 0; index--)
      this.#add(parent, children[index] as Children, scope);
  }

  #addAll(node: Node, scope: ScopeRecord | null): void {
    const keys = visitorKeys[node.type] ?? [];
    const fields = node as unknown as Record<string, Children>;
    for (let index = keys.length - 1; index >= 0; index--)
      this.#add(node, fields[keys[index] as string], scope);
  }

  #nest(type: string, node: Node, upper: ScopeRecord): void {
    this.#within(new ScopeRecord(type, node, upper), (inner) => this.#addAll(node, inner));
  }

  #visit(node: Node, scope: ScopeRecord): void {
    const { type } = node;
    if (type === 'Identifier') return noteIdentifier(node as IdentifierNode, scope);
    if (type === 'Literal') return;
    this.#index.add(node, type);
    switch (type) {
      case 'MemberExpression':
        if (node.computed) this.#add(node, node.property, scope);
        else setParent(node.property, node);
        return this.#add(node, node.object, scope);
      case 'CallExpression':
        this.#add(node, node.arguments, scope);
        return this.#add(node, node.callee, scope);
      case 'Property':
        this.#add(node, node.value, scope);
        return this.#add(node, node.key, node.computed ? scope : null);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#visitFunction(node as FunctionNode, scope);
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.#visitClass(node, scope);
      case 'MethodDefinition':
      case 'PropertyDefinition':
      case 'AccessorProperty':
        return this.#visitMember(node as Member, scope);
      case 'BlockStatement':
        return this.#nest('block', node, scope);
      case 'CatchClause':
        return this.#nest('catch', node, scope);
      case 'StaticBlock':
        return this.#nest('class-static-block', node, scope);
      case 'ForStatement':
        return isLexical(node.init) ? this.#nest('for', node, scope) : this.#addAll(node, scope);
      case 'ForInStatement':
      case 'ForOfStatement':
        return isLexical(node.left) ? this.#nest('for', node, scope) : this.#addAll(node, scope);
      case 'SwitchStatement':
        this.#within(new ScopeRecord('switch', node, scope), (inner) =>
          this.#add(node, node.cases, inner),
        );
        return this.#add(node, node.discriminant, scope);
      case 'WithStatement':
        this.#within(new ScopeRecord('with', node, scope), (inner) =>
          this.#add(node, node.body, inner),
        );
        return this.#add(node, node.object, scope);
      case 'LabeledStatement':
        this.#add(node, node.body, scope);
        return this.#add(node, node.label, null);
      case 'ImportDeclaration':
        for (const specifier of node.specifiers) {
          const name = specifier.local as IdentifierNode;
          scope.declare(name.name, { type: 'ImportBinding', name, node: specifier, parent: node });
        }
        return this.#addAll(node, null);
      case 'ExportNamedDeclaration':
        return this.#addAll(node, node.source ? null : scope);
      case 'ExportSpecifier':
        this.#add(node, node.exported, null);
        return this.#add(node, node.local, scope);
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'MetaProperty':
      case 'ExportAllDeclaration':
      case 'JSXClosingElement':
        return this.#addAll(node, null);
      case 'JSXOpeningElement':
        this.#add(node, node.attributes, scope);
        return this.#add(node, node.name, namesComponent(node) ? scope : null);
      case 'JSXMemberExpression':
        this.#add(node, node.property, null);
        return this.#add(node, node.object, scope);
      case 'JSXAttribute':
        this.#add(node, node.value, scope);
        return this.#add(node, node.name, null);
      case 'JSXIdentifier':
        return node.name === 'this' ? undefined : scope.use(node, 'read');
      default:
        return this.#addAll(node, scope);
    }
  }

  #visitFunction(node: FunctionNode, scope: ScopeRecord): void {
    const addFunction = (upper: ScopeRecord): void => {
      const body = node.body as Node;
      this.#within(new ScopeRecord('function', node, upper, saysUseStrict(body)), (inner) => {
        if (node.type !== 'ArrowFunctionExpression') inner.declare('arguments');
        // The body's block is no scope of its own.
        if (body.type === 'BlockStatement') {
          setParent(body, node);
          this.#add(body, body.body, inner);
        } else this.#add(node, body, inner);
        this.#add(node, node.params, inner);
      });
    };
    const name = node.id as IdentifierNode | null | undefined;
    if (!name) return addFunction(scope);
    setParent(name, node);
    const isExpression = node.type === 'FunctionExpression';
    const home = isExpression ? new ScopeRecord('function-expression-name', node, scope) : scope;
    home.declare(name.name, { type: 'FunctionName', name, node, parent: null });
    if (isExpression) this.#within(home, addFunction);
    else addFunction(scope);
  }

  #visitClass(node: NodeOfType<'ClassDeclaration' | 'ClassExpression'>, scope: ScopeRecord): void {
    const name = node.id as IdentifierNode | null;
    this.#within(new ScopeRecord('class', node, scope, true), (inner) => {
      this.#add(node, node.body, inner);
      this.#add(node, node.superClass, inner);
      if (!name) return;
      setParent(name, node);
      for (const home of node.type === 'ClassDeclaration' ? [scope, inner] : [inner])
        home.declare(name.name, { type: 'ClassName', name, node, parent: null });
    });
    this.#add(node, node.decorators, scope);
  }

  #visitMember(node: Member, scope: ScopeRecord): void {
    const { value } = node;
    if (node.type === 'MethodDefinition') this.#add(node, value, scope);
    else if (value) {
      this.#within(new ScopeRecord('class-field-initializer', value, scope), (inner) =>
        this.#add(node, value, inner),
      );
    }
    this.#add(node, node.key, node.computed ? scope : null);
    this.#add(node, node.decorators, scope);
  }
}

function namesComponent({ name }: NodeOfType<'JSXOpeningElement'>): boolean {
  if (name.type !== 'JSXIdentifier') return name.type === 'JSXMemberExpression';
  const initial = name.name.charAt(0);
  return initial === initial.toUpperCase();
}

/** Outer scopes first. */
export function analyseScopes(source: ParsedSource, index: NodeIndex): readonly Scope[] {
  const finder = new ScopeFinder(index);
  finder.run(source);
  return finder.scopes;
}
