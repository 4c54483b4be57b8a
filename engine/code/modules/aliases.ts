// Reads `resolve.alias` from a Vite config without running it, since a return may have written it.
import path from 'node:path';
import { type Binding, bindingOf, bindingsOf, isGlobalNamed } from '../bindings.ts';
import type { ParsedSource } from '../parse.ts';
import { fieldOf, isCall, parameterBinding, resolveValue, returnedBy } from '../values.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf, walk } from '../walk.ts';
import { clauseName, importOf } from './syntax.ts';

export interface Alias {
  readonly find: string | RegExp;
  /** A path that starts with `/` is from the project's root. Undefined where it is computed. */
  readonly replacement: string | undefined;
}

/** Stands for the project's folder while a path is worked out. */
const ROOT = '/…/project';
const MAX_DEPTH = 20;

/** The value of the usual ways to spell a path. A file's URL counts as its path. */
function pathOf(
  given: Node,
  known = new Map<Binding | undefined, string>(),
  depth = 0,
): string | undefined {
  const node = resolveValue(given);
  const inner = (child: Node, scope = known): string | undefined =>
    depth < MAX_DEPTH ? pathOf(child, scope, depth + 1) : undefined;
  const all = (children: readonly Node[]): string[] | undefined => {
    const values = children.map((child) => inner(child));
    return values.every((value) => value !== undefined) ? values : undefined;
  };
  if (isGlobalNamed(node, '__dirname')) return ROOT;
  if (node.type === 'Identifier') return bindingOf(node) && known.get(bindingOf(node));
  if (node.type === 'BinaryExpression' && node.operator === '+')
    return all([node.left, node.right])?.join('');
  if (node.type === 'TemplateLiteral') {
    const values = all(node.expressions);
    return (
      values && String.raw({ raw: node.quasis.map(({ value }) => value.cooked ?? '') }, ...values)
    );
  }
  if (node.type === 'MemberExpression') {
    const name = propertyNameOf(node);
    if (node.object.type === 'MetaProperty') return name === 'dirname' ? ROOT : `${ROOT}/config`;
    return name === 'pathname' ? inner(node.object) : undefined;
  }
  const values = isCall(node) && all(node.arguments);
  if (!values) return stringValueOf(node);
  const callee = resolveValue(node.callee);
  if (isFunction(callee)) {
    const result = returnedBy(callee);
    const bound = values.map((value, at) => [parameterBinding(callee.params[at]), value] as const);
    return result && inner(result, new Map(bound));
  }
  const binding = bindingOf(callee);
  const name = propertyNameOf(callee) ?? (binding && importOf(binding)?.name) ?? clauseName(callee);
  const [first = '', second = ''] = values;
  if (name === 'resolve') return path.posix.resolve(ROOT, ...values);
  if (name === 'join') return path.posix.join(...values);
  if (name === 'dirname') return path.posix.dirname(first);
  if (name === 'URL') return path.posix.join(second, '..', first);
  if (name === 'cwd') return ROOT;
  return name === 'fileURLToPath' || name === 'normalizePath' ? first : undefined;
}

function aliasOf(entry: Node | null): Alias[] {
  if (!entry) return [];
  const key = resolveValue(fieldOf(entry, 'find') ?? entry);
  const pattern = key.type === 'Literal' && key.value instanceof RegExp ? key.value : undefined;
  const find = propertyNameOf(entry) ?? pattern ?? stringValueOf(key);
  const value = entry.type === 'Property' ? entry.value : fieldOf(entry, 'replacement');
  const found = value && pathOf(value);
  // One that leaves the project keeps a `..`, so that it is refused like any such import.
  const replacement = found?.replace(`${ROOT}/`, '/').replace(ROOT, '/.').replace('/…', '/..');
  return find === undefined ? [] : [{ find, replacement }];
}

export function readAliases(config: ParsedSource): Alias[] {
  bindingsOf(config);
  const aliases: Alias[] = [];
  walk(config.program, (node) => {
    const isSection = node.type === 'Property' && propertyNameOf(node) === 'resolve';
    const alias = isSection ? fieldOf(resolveValue(node.value), 'alias') : undefined;
    const table = alias && resolveValue(alias);
    if (table?.type === 'ObjectExpression') aliases.push(...table.properties.flatMap(aliasOf));
    if (table?.type === 'ArrayExpression') aliases.push(...table.elements.flatMap(aliasOf));
  });
  return aliases;
}

/** The specifier as its first alias rewrites it. Undefined where that alias is computed. */
export function applyAliases(aliases: readonly Alias[], specifier: string): string | undefined {
  const alias = aliases.find(({ find }) =>
    typeof find === 'string'
      ? `${specifier}/`.startsWith(find.replace(/\/?$/, '/'))
      : specifier.search(find) >= 0,
  );
  if (!alias) return specifier;
  return alias.replacement === undefined
    ? undefined
    : specifier.replace(alias.find, alias.replacement);
}
