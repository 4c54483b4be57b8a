// The functions that bundlers put around modules. Their statements count as the file's own.
import { type FunctionNode, type Node, isFunction, propertyNameOf } from '../../code/walk.ts';

/** A function that runs at once and is this long holds a whole bundle, whatever it looks like. */
const SURELY_BUNDLE = 30_000;
const SMALLEST_IIFE = 1000;

export interface Wrapper {
  /** Set for a module of a bundler's table. */
  readonly id?: string;
  /** Where that table starts. A library may bring a table of its own, with the same ids. */
  readonly table: number;
  /** The ids that browserify and Parcel list beside a module. */
  readonly requests?: readonly string[];
}

export function literalId(node: Node | null | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral') return node.quasis[0]?.value.cooked ?? undefined;
  const value = node?.type === 'Literal' ? node.value : undefined;
  return typeof value === 'number' || typeof value === 'string' ? String(value) : undefined;
}

function factoryIn(value: Node | null): Node | undefined {
  const factory = value?.type === 'ArrayExpression' ? value.elements[0] : value;
  return factory && isFunction(factory) && factory.params.length <= 4 ? factory : undefined;
}

/** The modules of a literal that is a bundler's table, by their factories. */
export function modulesOf(table: Node): [Node, Wrapper][] {
  if (table.type === 'ObjectExpression') {
    const { properties } = table;
    if (!properties.some((item) => 'key' in item && item.key.type === 'Literal')) return [];
    const modules: [Node, Wrapper][] = [];
    for (const item of properties) {
      const factory = item.type === 'Property' ? factoryIn(item.value) : undefined;
      if (!factory || item.type !== 'Property') return [];
      const listed = item.value.type === 'ArrayExpression' ? item.value.elements[1] : undefined;
      const requests = (listed?.type === 'ObjectExpression' ? listed.properties : []).flatMap(
        (request) => (request.type === 'Property' && literalId(request.value)) || [],
      );
      modules.push([
        factory,
        { id: literalId(item.key) ?? propertyNameOf(item), table: table.start, requests },
      ]);
    }
    return modules;
  }
  if (table.type !== 'ArrayExpression' || table.end - table.start < SMALLEST_IIFE) return [];
  const { elements } = table;
  // Turbopack writes each id before its factory, after one element that names the script.
  if (elements.slice(1).some((item) => item && !isFunction(item) && !literalId(item))) return [];
  return elements.flatMap((item, index): [Node, Wrapper][] =>
    item && isFunction(item)
      ? [[item, { id: literalId(elements[index - 1]) ?? `${index}`, table: table.start }]]
      : [],
  );
}

/** True for an IIFE or a UMD factory that holds modules, not one that makes a single value. */
export function wrapsModules(closure: FunctionNode, ancestors: readonly Node[]): boolean {
  const size = closure.end - closure.start;
  if (size < SMALLEST_IIFE) return false;
  const depth = ancestors.at(-1)?.type === 'MemberExpression' ? 2 : 1;
  const call = ancestors.at(-depth);
  if (call?.type !== 'CallExpression') return false;
  const isCalled = depth === 2 || call.callee === closure;
  if (!isCalled && !isFunction(call.callee)) return false;
  if (size >= SURELY_BUNDLE || size > (ancestors[0]?.end ?? 0) / 2) return true;
  const isStored = /^(VariableDeclarator|Assignment)/.test(ancestors.at(-depth - 1)?.type ?? '');
  return isCalled && !isStored && closure.params.length === 0;
}
