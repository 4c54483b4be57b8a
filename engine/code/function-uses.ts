// Finds the constructors that code uses as no class can be used: it calls them, or lists their methods.
import { memoize } from '../support/memo.ts';
import { type Binding, bindingOf, bindingsOf } from './bindings.ts';
import { clauseName } from './modules/syntax.ts';
import { findAncestor, parentOf } from './parents.ts';
import type { ParsedSource } from './parse.ts';
import { scopesOf } from './scope.ts';
import { parameterOf, resolveValue, soleValueOf, targetOf } from './values.ts';
import {
  type FunctionNode,
  type Node,
  type NodeOfType,
  isFunction,
  propertyNameOf,
} from './walk.ts';

export interface FunctionUses {
  readonly values: ReadonlySet<Binding | Node>;
  /** The names of the properties and imports that a subclass takes its base from. */
  readonly keys: ReadonlySet<string>;
}

const BORROWS_THIS = /\.(call|apply)\(\s*this\b/;

/** What a function that is called on the spot gets for a parameter. */
function argumentFor(binding: Binding): Node | undefined {
  const parameter = parameterOf(binding);
  const call = parentOf(parameter?.owner);
  const isCalled = call?.type === 'CallExpression' && call.callee === parameter?.owner;
  return isCalled ? call.arguments[parameter.index] : undefined;
}

/** The `a` of `a.prototype`, or else the node. */
function withoutPrototype(node: Node): Node {
  return node.type === 'MemberExpression' && propertyNameOf(node) === 'prototype'
    ? node.object
    : node;
}

/** The class or constructor of an object, where `new` or the method around a `this` shows it. */
function makerOf(object: Node): Node | undefined {
  const value = resolveValue(object);
  if (value.type === 'NewExpression') return value.callee;
  if (value.type !== 'ThisExpression') return undefined;
  const hasThis = (node: Node): node is FunctionNode =>
    isFunction(node) && node.type !== 'ArrowFunctionExpression';
  const method = findAncestor(value, hasThis);
  const holder = parentOf(method);
  if (holder?.type === 'MethodDefinition') return parentOf(parentOf(holder));
  // A row of `createClass(Maker, [{ key, value }])`.
  const definer = holder?.type === 'Property' ? parentOf(parentOf(parentOf(holder))) : undefined;
  if (definer?.type === 'CallExpression') return definer.arguments[0];
  const place = holder?.type === 'AssignmentExpression' ? holder.left : undefined;
  return place?.type === 'MemberExpression'
    ? withoutPrototype(place.object)
    : (method?.id ?? undefined);
}

/** Bundlers give many exports one short key, so that of a numbered module starts with its number. */
function keyIn(holder: Node, name: string): string {
  const value = resolveValue(holder);
  const [id, ...more] = value.type === 'CallExpression' ? value.arguments : [];
  const isNumbered = id?.type === 'Literal' && typeof id.value === 'number' && more.length === 0;
  return isNumbered ? `${id.value} ${name}` : name;
}

function hasKey(keys: ReadonlySet<string>, name: string | undefined, at: Node): boolean {
  if (name === undefined || keys.has(name)) return name !== undefined;
  const isRow = (node: Node): node is NodeOfType<'Property'> & { key: { value: unknown } } =>
    node.type === 'Property' && node.key.type === 'Literal' && /^\d+$/.test(String(node.key.value));
  const row = findAncestor(at, isRow);
  return row
    ? keys.has(`${row.key.value} ${name}`)
    : [...keys].some((key) => key.endsWith(` ${name}`));
}

export const functionUsesOf = memoize((source: ParsedSource): FunctionUses => {
  bindingsOf(source);
  const [values, keys] = [new Set<Binding | Node>(), new Set<string>()];
  const bases = new Set<Binding | Node>();
  const mark = (node: Node | undefined, isBase: boolean): void => {
    const binding = bindingOf(node);
    const seen = isBase ? bases : values;
    if (!node || seen.has(binding ?? node)) return;
    for (const set of [seen, values]) set.add(binding ?? node);
    const specifier = binding?.kind === 'import' ? binding.defs[0]?.node : undefined;
    if (binding) mark(argumentFor(binding) ?? soleValueOf(binding), isBase);
    if (node.type === 'SequenceExpression') mark(node.expressions.at(-1), isBase);
    if (specifier && (isBase || /^[A-Z]/.test(binding?.name ?? ''))) {
      keys.add(specifier.type === 'ImportSpecifier' ? clauseName(specifier.imported) : 'default');
    }
    if (!isBase) return;
    if (node.type === 'MemberExpression') keys.add(keyIn(node.object, propertyNameOf(node) ?? ''));
    // What `require` or a bundler's interop gives.
    if (node.type === 'CallExpression' && !isFunction(node.callee))
      keys.add(keyIn(node, 'exports')).add(keyIn(node, 'default'));
  };
  /** A list of the constructor's own keys has its static methods. */
  const markListed = (node: Node): void => {
    const owner = withoutPrototype(node);
    if (owner !== node || node.type === 'Identifier') mark(owner, owner !== node);
  };
  const { nodes } = scopesOf(source);
  for (const { right } of nodes.of('ForInStatement')) {
    markListed(right);
    mark(makerOf(right), false);
  }
  for (const spread of nodes.of('SpreadElement')) {
    if (parentOf(spread)?.type === 'ObjectExpression') markListed(spread.argument);
  }
  for (const { callee, arguments: given } of nodes.of('CallExpression')) {
    const [first, second] = given;
    const method = callee.type === 'MemberExpression' ? propertyNameOf(callee) : undefined;
    if (callee.type === 'Identifier') mark(callee, false);
    if (callee.type === 'MemberExpression' && (method === 'call' || method === 'apply')) {
      const isMethod =
        callee.object.type === 'MemberExpression' &&
        propertyNameOf(callee.object.object) === 'prototype';
      if (!isMethod) mark(callee.object, first?.type === 'ThisExpression');
    }
    if (/^(assign|keys|values|entries)$/.test(method ?? '')) {
      given.slice(method === 'assign' ? 1 : 0).forEach(markListed);
    }
    // `inherits(Sub, Base)`, where `Sub` may find its base again through its prototype.
    const [sub, base] = [bindingOf(first), bindingOf(second)];
    const maker =
      sub?.kind === 'function' && base && argumentFor(base) ? sub.scope.block : undefined;
    if (maker && BORROWS_THIS.test(source.text.slice(maker.start, maker.end))) mark(second, true);
  }
  return { values, keys };
});

/** The name under which other code can get at a value that stands here. */
function keyAt(node: Node): string | undefined {
  const parent = parentOf(node);
  switch (parent?.type) {
    case 'Property':
      return parent.value === node ? propertyNameOf(parent) : undefined;
    case 'AssignmentExpression':
      return parent.right === node ? propertyNameOf(parent.left) : undefined;
    case 'ExportSpecifier':
      return clauseName(parent.exported);
    case 'ExportDefaultDeclaration':
      return 'default';
    default:
      return undefined;
  }
}

/** The function that returns a node. */
function returnerOf(node: Node): Node | undefined {
  let at = parentOf(node);
  if (at?.type === 'ArrowFunctionExpression' && at.body === node) return at;
  if (at?.type !== 'ReturnStatement') return undefined;
  while (at && !isFunction(at)) at = parentOf(at);
  return at;
}

/** Follows a class, or the code that makes one, to the variables and properties that hold it. */
export function isUsedAsFunction(
  value: Node,
  { values, keys }: FunctionUses,
  ownName?: Node | null,
): boolean {
  const reached = new Set<Node>([value]);
  const holders = new Set([bindingOf(ownName)]);
  const hold = (binding: Binding | undefined): boolean => {
    if (!binding) return false;
    for (const use of binding.references) if (use.isRead()) reached.add(use.identifier);
    const declaration = binding.defs[0]?.node;
    const statement =
      declaration?.type === 'VariableDeclarator' ? parentOf(declaration) : declaration;
    const isExported = parentOf(statement)?.type === 'ExportNamedDeclaration';
    return values.has(binding) || (isExported && keys.has(binding.name));
  };
  if (hold(bindingOf(ownName))) return true;
  for (const node of reached) {
    const [holder, key] = [targetOf(node), keyAt(node)];
    if (values.has(node) || hasKey(keys, key, node)) return true;
    if (!holders.has(holder) && holders.add(holder) && hold(holder)) return true;
    const parent = parentOf(node);
    const isPassedOn =
      (parent?.type === 'AssignmentExpression' && parent.right === node) ||
      (parent?.type === 'SequenceExpression' && parent.expressions.at(-1) === node);
    if (isPassedOn) reached.add(parent);
    // A getter of a bundler's exports, or a function that is called on the spot.
    const returner = returnerOf(node);
    const around = parentOf(returner);
    if (around?.type === 'CallExpression' && around.callee === returner) reached.add(around);
    else if (returner && hasKey(keys, keyAt(returner), node)) return true;
  }
  return false;
}
