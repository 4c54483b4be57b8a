// Finds the functions and classes whose `name` or source text the program reads.
import { memoize } from '../support/memo.ts';
import type { NodeIndex } from './node-index.ts';
import { findAncestor, parentOf } from './parents.ts';
import type { ParsedSource } from './parse.ts';
import { scopesOf } from './scope.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf, stringValueOf } from './walk.ts';
import { type Binding, bindingOf, bindingsOf, isGlobalNamed } from './bindings.ts';
import {
  type CallNode,
  type ClassNode,
  callsOf,
  fieldOf,
  holdersOf,
  isCallable,
  isClass,
  parameterOf,
  resolveValue,
  returnedBy,
} from './values.ts';

export interface Reflection {
  /** Bindings that give a function a `name` which is read, and imports whose `name` is read. */
  readonly nameRead: ReadonlySet<Binding>;
  /** Strings that some `.name` is compared with. */
  readonly comparedNames: ReadonlySet<string>;
  /** Functions and classes that are turned into text, as for a Blob worker. */
  readonly stringified: ReadonlySet<FunctionNode | ClassNode>;
  /** Properties used on `window` and its aliases. */
  readonly globalProperties: ReadonlySet<string>;
  readonly hasJsx: boolean;
}

/** What is read of a value: its `name`, its constructor's `name`, or its text. */
type Goal = 'name' | 'instance' | 'text';

interface Lead {
  readonly node: Node;
  readonly goal: Goal;
  /** The value is a member of `node`, not `node` itself. */
  readonly isMember?: boolean;
}

const GLOBAL_OBJECTS = ['window', 'globalThis', 'self', 'top', 'parent'];
const EQUALITY = new Set(['===', '!==', '==', '!=']);
const LIST_CALLBACKS = new Set(['forEach', 'map', 'filter', 'find', 'some', 'every', 'flatMap']);

export const reflectionOf = memoize(
  (source: ParsedSource): Reflection => new ReflectionFinder(source),
);

/** Traces each read back through variables, direct calls and literals, within one file. */
class ReflectionFinder implements Reflection {
  readonly nameRead = new Set<Binding>();
  readonly comparedNames = new Set<string>();
  readonly stringified = new Set<FunctionNode | ClassNode>();
  readonly globalProperties = new Set<string>();
  readonly hasJsx: boolean;
  readonly #leads: Lead[] = [];
  readonly #traced = new Map<string, Set<Binding | Node>>();

  constructor(source: ParsedSource) {
    bindingsOf(source);
    const { nodes } = scopesOf(source);
    this.hasJsx = nodes.of('JSXElement').length + nodes.of('JSXFragment').length > 0;
    this.#notice(nodes);
    for (let lead = this.#leads.pop(); lead; lead = this.#leads.pop()) this.#trace(lead);
  }

  #follow(node: Node | null | undefined, goal: Goal, isMember = false): void {
    if (node) this.#leads.push({ node, goal, isMember });
  }

  #notice(nodes: NodeIndex): void {
    for (const member of nodes.of('MemberExpression')) this.#noticeMember(member, member.object);
    for (const { quasis, expressions } of nodes.of('TemplateLiteral')) {
      if (isProse(quasis.map(({ value }) => value.raw).join(''))) continue;
      for (const part of expressions) this.#follow(part, 'text');
    }
    for (const { operator, left, right } of nodes.of('BinaryExpression')) {
      if (operator !== '+') continue;
      if (isCodeText(left)) this.#follow(right, 'text');
      else if (isCodeText(right)) this.#follow(left, 'text');
    }
    for (const call of nodes.of('CallExpression')) {
      if (isGlobalNamed(call.callee, 'String')) this.#follow(call.arguments[0], 'text');
    }
    for (const call of nodes.of('NewExpression')) {
      if (isGlobalNamed(call.callee, 'Blob')) this.#follow(call.arguments[0], 'text', true);
    }
    for (const pattern of nodes.of('ObjectPattern')) {
      const declarator = parentOf(pattern);
      if (declarator?.type !== 'VariableDeclarator') continue;
      if (pattern.properties.some((property) => propertyNameOf(property) === 'name')) {
        this.#follow(declarator.init, 'name');
      }
    }
  }

  #noticeMember(member: Node, object: Node): void {
    const property = propertyNameOf(member);
    if (property === undefined) return;
    if (isGlobalObject(object)) this.globalProperties.add(property);
    if (property === 'toString' && !isOwnMethod(member)) this.#follow(object, 'text');
    if (property !== 'name') return;
    const parent = parentOf(member);
    if (parent?.type === 'AssignmentExpression' && parent.left === member) return;
    for (const text of stringsComparedWith(member)) this.comparedNames.add(text);
    this.#follow(object, 'name');
  }

  #trace({ node, goal, isMember }: Lead): void {
    if (node.type === 'Literal') return;
    const binding = bindingOf(node);
    const key = isMember ? `${goal}[]` : goal;
    const traced = this.#traced.get(key) ?? new Set();
    if (traced.has(binding ?? node)) return;
    this.#traced.set(key, traced.add(binding ?? node));
    if (binding) return this.#traceBinding(binding, goal, isMember);
    if (isCallable(node)) return isMember ? undefined : this.#reach(node, goal);
    for (const next of sameValuesAs(node)) this.#follow(next, goal, isMember);
    if (isMember) {
      for (const member of membersOf(node)) this.#follow(member, goal);
    } else if (node.type === 'MemberExpression') {
      const property = propertyNameOf(node);
      if (property === 'constructor' && goal === 'name') this.#follow(node.object, 'instance');
      else if (property === undefined) this.#follow(node.object, goal, true);
      else this.#follow(fieldOf(resolveValue(node.object), property), goal);
    } else if (node.type === 'NewExpression' && goal === 'instance') {
      this.#follow(node.callee, 'name');
    } else if (node.type === 'ThisExpression' || node.type === 'MetaProperty') {
      this.#traceReceiver(node, goal);
    }
  }

  #traceBinding(binding: Binding, goal: Goal, isMember = false): void {
    if (binding.kind === 'import' && goal !== 'text') this.nameRead.add(binding);
    for (const { type, node } of binding.defs) {
      if (type === 'FunctionName' || type === 'ClassName') this.#follow(node, goal, isMember);
    }
    for (const { writeExpr, identifier } of binding.references) {
      if (!writeExpr) continue;
      const holder = parentOf(writeExpr);
      const isPart = holder?.type === 'ForOfStatement' || parentOf(identifier) !== holder;
      const field = isPart ? fieldTakenBy(identifier, writeExpr) : undefined;
      if (!isPart || field) this.#follow(field ?? writeExpr, goal, isMember);
      else if (!isMember) this.#follow(writeExpr, goal, true);
    }
    const parameter = parameterOf(binding);
    if (!parameter) return;
    for (const call of callsOf(parameter.owner)) {
      this.#follow(call.arguments[parameter.index], goal, isMember);
    }
    const call = parentOf(parameter.owner);
    if (parameter.index > 0 || call?.type !== 'CallExpression') return;
    if (call.callee.type !== 'MemberExpression') return;
    if (LIST_CALLBACKS.has(propertyNameOf(call.callee) ?? '')) {
      this.#follow(call.callee.object, goal, true);
    }
  }

  /** `this.constructor.name`, `new.target.name` and a static `this.name` also name subclasses. */
  #traceReceiver(receiver: Node, goal: Goal): void {
    const { owner, isStatic } = receiverClassOf(receiver);
    const isClassItself = isStatic || receiver.type === 'MetaProperty';
    if (!owner || goal !== (isClassItself ? 'name' : 'instance')) return;
    const family = new Set<Node>([resolveValue(owner)]);
    for (const member of family) {
      this.#follow(member, 'name');
      for (const { references } of isCallable(member) ? holdersOf(member) : []) {
        for (const { identifier } of references) {
          const heir = parentOf(identifier);
          if (isClass(heir) && heir.superClass === identifier) family.add(heir);
        }
      }
    }
  }

  #reach(callable: FunctionNode | ClassNode, goal: Goal): void {
    if (goal === 'text') this.stringified.add(callable);
    const [namer] = holdersOf(callable);
    if (goal === 'name' && namer) this.nameRead.add(namer);
  }
}

/** `Color.toString = …` and `Color.toString(value)` are about a method of the app's, not about text. */
function isOwnMethod(member: Node): boolean {
  const parent = parentOf(member);
  if (parent?.type === 'AssignmentExpression') return parent.left === member;
  return (
    parent?.type === 'CallExpression' && parent.callee === member && parent.arguments.length > 0
  );
}

/** `window` by any of its names, also as a variable or as the parameter of a wrapper. */
function isGlobalObject(expression: Node, followsParameter = true): boolean {
  const node = followsParameter ? resolveValue(expression) : expression;
  if (node.type === 'ThisExpression') return !findAncestor(node, bindsThis);
  if (node.type === 'LogicalExpression') return isGlobalObject(node.right, false);
  if (node.type === 'ConditionalExpression') return isGlobalObject(node.consequent, false);
  const binding = bindingOf(node);
  if (!binding) return node.type === 'Identifier' && GLOBAL_OBJECTS.includes(node.name);
  const call = followsParameter ? parentOf(binding.defs[0]?.node) : undefined;
  if (binding.kind !== 'param' || call?.type !== 'CallExpression') return false;
  const argument = call.arguments[parameterOf(binding)?.index ?? -1];
  return !!argument && isFunction(call.callee) && isGlobalObject(argument, false);
}

/** A string that may be a piece of a script. */
function isCodeText(node: Node): boolean {
  const text = stringValueOf(node.type === 'BinaryExpression' ? node.right : node);
  return text !== undefined && !isProse(text);
}

/** In `"not a function: " + value`, the text is for people. */
function isProse(text: string): boolean {
  return /[a-z]{2}/i.test(text) && !/[();=]|\b(return|default|new)\b|script/.test(text);
}

function stringsComparedWith(value: Node): string[] {
  const parent = parentOf(value);
  let others: (Node | null)[] = [];
  if (parent?.type === 'ChainExpression') return stringsComparedWith(parent);
  if (parent?.type === 'SwitchStatement') others = parent.cases.map(({ test }) => test);
  if (parent?.type === 'BinaryExpression' && EQUALITY.has(parent.operator)) {
    others = [parent.left, parent.right];
  }
  if (parent?.type === 'CallExpression' && parent.callee.type === 'MemberExpression') {
    others = membersOf(resolveValue(parent.callee.object));
  }
  const strings = others.map((other) => other && stringValueOf(resolveValue(other)));
  return strings.filter((text) => typeof text === 'string');
}

function sameValuesAs(node: Node): (Node | undefined)[] {
  switch (node.type) {
    case 'ConditionalExpression':
      return [node.consequent, node.alternate];
    case 'LogicalExpression':
      return node.operator === '&&' ? [node.right] : [node.left, node.right];
    case 'SequenceExpression':
      return [node.expressions.at(-1)];
    case 'AssignmentExpression':
      return [node.right];
    case 'ChainExpression':
      return [node.expression];
    case 'CallExpression': {
      const callee = resolveValue(node.callee);
      return isFunction(callee) ? resultsOf(node, callee, returnedBy(callee)) : [];
    }
    default:
      return [];
  }
}

/** Where a function gives a parameter back, one call gives its own argument and not every call's. */
function resultsOf(call: CallNode, callee: FunctionNode, value?: Node): (Node | undefined)[] {
  if (value?.type === 'ConditionalExpression' || value?.type === 'LogicalExpression')
    return sameValuesAs(value).flatMap((one) => resultsOf(call, callee, one));
  const binding = bindingOf(value);
  const parameter = binding && parameterOf(binding);
  const isPassedOn =
    parameter?.owner === callee &&
    !binding?.references.some((use) => use.isWrite()) &&
    !call.arguments.some(({ type }) => type === 'SpreadElement');
  return [isPassedOn ? call.arguments[parameter.index] : value];
}

/** What `const { key: name } = value` takes, where `value` is visibly an object literal with that key. */
function fieldTakenBy(name: Node, value: Node): Node | undefined {
  const property = parentOf(name);
  const declarator = parentOf(parentOf(property));
  if (property?.type !== 'Property' || declarator?.type !== 'VariableDeclarator') return undefined;
  const key = declarator.init === value ? propertyNameOf(property) : undefined;
  const [made] = value.type === 'CallExpression' ? sameValuesAs(value) : [value];
  return made && key !== undefined ? fieldOf(resolveValue(made), key) : undefined;
}

function membersOf(node: Node): (Node | null)[] {
  if (node.type === 'ArrayExpression') return node.elements;
  if (node.type !== 'ObjectExpression') return [];
  return node.properties.map((property) => (property.type === 'Property' ? property.value : null));
}

function bindsThis(node: Node): node is Node {
  if (isFunction(node)) return node.type !== 'ArrowFunctionExpression';
  return node.type === 'PropertyDefinition' || node.type === 'StaticBlock';
}

/** The class or constructor function that `this` belongs to. */
function receiverClassOf(receiver: Node): { owner?: Node; isStatic?: boolean } {
  const home = findAncestor(receiver, bindsThis);
  const parent = parentOf(home);
  const member = parent?.type === 'MethodDefinition' ? parent : home;
  if (member && parentOf(member)?.type === 'ClassBody') {
    const isStatic = member.type === 'StaticBlock' || ('static' in member && member.static);
    return { owner: parentOf(parentOf(member)), isStatic };
  }
  const target = parent?.type === 'AssignmentExpression' ? parent.left : undefined;
  const object = target?.type === 'MemberExpression' ? target.object : undefined;
  const isMethod = object?.type === 'MemberExpression' && propertyNameOf(object) === 'prototype';
  return { owner: isMethod ? object.object : home };
}
