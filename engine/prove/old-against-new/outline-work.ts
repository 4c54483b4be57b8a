// Runs in a worker. It finds what watching a function takes, and the constants that it uses.
import type { Work } from '../../code/analysis.ts';
import { type Binding, bindingOf, bindingsOf, identifiersOf } from '../../code/bindings.ts';
import type { Span } from '../../code/edit.ts';
import { parentOf } from '../../code/parents.ts';
import { parse } from '../../code/parse.ts';
import { type Scope, scopesOf } from '../../code/scope.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  stringValueOf,
  walk,
} from '../../code/walk.ts';
import type { Primitive } from './probe/api.ts';

export interface UnitPlace extends Span {
  readonly isFunction: boolean;
  /** Where the outer variables that it shares with its counterpart are declared. */
  readonly outer: readonly Span[];
}

export interface FunctionOutline extends Span {
  /** Those of the parentheses around the parameters. An arrow needs none. */
  readonly parentheses?: Span;
  readonly parameters: readonly string[];
  /** Its `length`. */
  readonly arity: number;
  readonly isAsync: boolean;
  readonly isStrict: boolean;
  readonly usesThis: boolean;
  readonly givesValue: boolean;
  /** How it can be got hold of as it is made: where it stands, or by its name at an offset. */
  readonly handle?: 'in place' | { readonly name: string; readonly at: number };
  /** The name of each outer variable, or null for one that cannot be seen from here. */
  readonly outer: readonly (string | null)[];
  readonly constants: readonly Primitive[];
}

export interface UnitOutline {
  /** What ties it to other units: variables that it declares or may change, and method names. */
  readonly offers: readonly string[];
  readonly uses: readonly string[];
  /** Undefined for what cannot be watched, such as a generator. */
  readonly watchable?: FunctionOutline;
}

const MAX_CONSTANTS = 16;
const MAX_CONSTANT_LENGTH = 40;

function literalOf(node: Node): Primitive | undefined {
  if (node.type !== 'Literal' || typeof node.value !== 'number') return stringValueOf(node);
  const parent = parentOf(node);
  return parent?.type === 'UnaryExpression' && parent.operator === '-' ? -node.value : node.value;
}

/** Its own literals, and those in the definitions of the variables that it reads. */
function constantsOf(root: FunctionNode): Primitive[] {
  const found = new Set<Primitive>();
  const roots = new Set<Node>([root]);
  for (const start of roots) {
    walk(start, (node) => {
      const value = literalOf(node);
      if (value !== undefined && String(value).length <= MAX_CONSTANT_LENGTH) found.add(value);
      const definition = start === root ? bindingOf(node)?.defs[0]?.node : undefined;
      const init = definition?.type === 'VariableDeclarator' ? definition.init : undefined;
      if (init) roots.add(init);
      return start === root || !isFunction(node);
    });
  }
  const ofKind = (kind: string): Primitive[] =>
    [...found].filter((value) => typeof value === kind).slice(0, MAX_CONSTANTS);
  return [...ofKind('number'), ...ofKind('string')];
}

/** Visits what runs with the function's own `this` or, without `arrows`, in its own body alone. */
function hasOwn(root: FunctionNode, arrows: boolean, test: (node: Node) => boolean): boolean {
  let isFound = false;
  walk(root, (node) => {
    isFound ||= test(node);
    return node === root || !isFunction(node) || (arrows && node.type.startsWith('Arrow'));
  });
  return isFound;
}

function handleOf(node: FunctionNode): FunctionOutline['handle'] {
  const parent = parentOf(node) as Node;
  if (node.type !== 'FunctionDeclaration') {
    const isMember = parent.type === 'Property' && (parent.method || parent.kind !== 'init');
    return isMember || parent.type === 'MethodDefinition' ? undefined : 'in place';
  }
  const block = parent.type.startsWith('Export') ? parentOf(parent) : parent;
  const isBlock = block?.type === 'Program' || block?.type === 'BlockStatement';
  const first = isBlock && block.body.find((one) => !('directive' in one && one.directive));
  return first && node.id ? { name: node.id.name, at: first.start } : undefined;
}

function nameSeenFrom(scope: Scope | null, declared: Binding | undefined): string | null {
  for (let at = scope; declared && at; at = at.upper) {
    const variable = at.set.get(declared.name);
    if (variable) return declared.variables.includes(variable) ? declared.name : null;
  }
  return null;
}

function outlineOf(
  node: FunctionNode,
  text: string,
  scope: Scope,
  outer: readonly (Binding | undefined)[],
): FunctionOutline | undefined {
  const { start, end, params, body, id } = node;
  if (node.generator || !body) return undefined;
  const isArrow = node.type === 'ArrowFunctionExpression';
  const parentheses = {
    start: text.indexOf('(', id?.end ?? start),
    end: text.lastIndexOf(')', body.start) + 1,
  };
  const optional = params.findIndex(({ type }) => /^(AssignmentPattern|RestElement)$/.test(type));
  const nameOf = (param: Node, at: number): string => {
    const target = param.type === 'AssignmentPattern' ? param.left : param;
    return target.type === 'Identifier' ? target.name : `argument ${at + 1}`;
  };
  return {
    start,
    end,
    parentheses: isArrow ? undefined : parentheses,
    parameters: params.map(nameOf),
    arity: optional < 0 ? params.length : optional,
    isAsync: node.async,
    isStrict: scope.isStrict,
    usesThis: hasOwn(node, true, ({ type }) => type === 'ThisExpression'),
    givesValue:
      body.type !== 'BlockStatement' ||
      hasOwn(node, false, (inner) => inner.type === 'ReturnStatement' && !!inner.argument),
    handle: handleOf(node),
    outer: outer.map((binding) => nameSeenFrom(scope.upper, binding)),
    constants: constantsOf(node),
  };
}

/** A variable that only ever holds one function or plain value carries no state between units. */
function holdsState({ kind, defs: [first], references }: Binding): boolean {
  if (references.some((use) => use.isWrite() && !use.init)) return true;
  const init = first?.node.type === 'VariableDeclarator' ? first.node.init : undefined;
  const isFixed = init ? isFunction(init) || init.type === 'Literal' : /function|class/.test(kind);
  return !isFixed;
}

function ownNamesOf(node: FunctionNode): string[] {
  const parent = parentOf(node) as Node;
  const left = 'left' in parent ? parent.left : undefined;
  const target = parent.type === 'VariableDeclarator' ? parent.id : left;
  const declared = [node.id, target].flatMap((name) => bindingOf(name)?.offset ?? []);
  const member = propertyNameOf(target ?? parent);
  return [...declared.map(String), ...(member ? [`.${member}`] : [])];
}

export const work: Work<UnitPlace[], UnitOutline[]> = (text, units) => {
  const source = parse('script.js', text);
  const bindings = bindingsOf(source);
  const { all: scopes } = scopesOf(source);
  return units.map((unit) => {
    const isInside = ({ start }: Span): boolean => start >= unit.start && start < unit.end;
    const [offers, uses] = [new Set<string>(), new Set<string>()];
    let root: FunctionNode | undefined;
    walk(source.program, (node) => {
      if (node.end <= unit.start || node.start >= unit.end) return false;
      if (!isInside(node)) return true;
      if (unit.isFunction && isFunction(node) && node.end === unit.end) root ??= node;
      const binding = bindingOf(node);
      if (node.type === 'MemberExpression') uses.add(`.${propertyNameOf(node)}`);
      if (!binding || [...identifiersOf(binding)].every(isInside)) return true;
      uses.add(`${binding.offset}`);
      const isDeclaredHere = binding.offset === node.start;
      if (isDeclaredHere || holdsState(binding)) offers.add(`${binding.offset}`);
      return true;
    });
    const scope = scopes.findLast(({ block }) => block === root);
    const outer = unit.outer.map(({ start }) => bindings.at(start));
    return {
      offers: [...offers, ...(root ? ownNamesOf(root) : [])],
      uses: [...uses],
      watchable: root && scope && outlineOf(root, text, scope, outer),
    };
  });
};
