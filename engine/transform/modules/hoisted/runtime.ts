// Finds the code that the bundler added, which no source map or signature speaks of.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import type { Span } from '../../../code/edit.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { totalLength } from '../../../code/spans.ts';
import { type Node, isFunction, walk } from '../../../code/walk.ts';
import { type Graph, type Unit, isLazyHelper } from './graph.ts';

const LARGEST_HELPER = 1000;
const LARGEST_POLYFILL = 2000;
const LARGEST_LINK = 80;
const PRELOAD_WORDS = ['Unable to preload CSS for', 'Promise.all'];

function textOf({ text }: ParsedSource, { start, end }: Unit): string {
  return text.slice(start, end);
}

function holdsFunction({ node }: Unit): boolean {
  return node.type === 'VariableDeclarator' && !!node.init && isFunction(node.init);
}

/** Vite puts this IIFE at the top of an entry. */
function isPreloadPolyfill(source: ParsedSource, unit: Unit): boolean {
  if (unit.node.type !== 'ExpressionStatement' || unit.uses.size > 0) return false;
  if (totalLength([unit]) > LARGEST_POLYFILL) return false;
  const code = textOf(source, unit);
  return ['relList', 'link[rel=', 'modulepreload', 'MutationObserver'].every((word) =>
    code.includes(word),
  );
}

/** The function that Vite wraps around each `import()`, and the tables that it uses. */
function preloadHelper(source: ParsedSource, { units, homeOf }: Graph): Unit[] {
  const isInside = ({ start, end }: Span): boolean =>
    PRELOAD_WORDS.every((word) => source.text.slice(start, end).includes(word));
  const holder = units.find(isInside);
  if (!holder) return [];
  let helper: Node | undefined;
  walk(holder.node, (node) => {
    if (!isInside(node)) return false;
    if (isFunction(node)) helper = node;
    return true;
  });
  const found = new Set<Unit>();
  // Where it is used once, the minifier has put it in that place.
  if (holder.node.type === 'VariableDeclarator' && holder.node.init === helper) found.add(holder);
  else if (helper) {
    walk(helper, (node) => {
      const home = homeOf.get(bindingOf(node) as Binding);
      if (home) found.add(home);
    });
  }
  for (const { uses } of found) {
    for (const home of [...uses].flatMap((binding) => homeOf.get(binding) ?? [])) found.add(home);
  }
  return totalLength([...found]) < 4 * LARGEST_POLYFILL ? [...found] : [];
}

/** `__toESM`, `__commonJS` and their kin, with which esbuild and Rolldown open a bundle. */
function interopHelpers(source: ParsedSource, { units, homeOf }: Graph): Unit[] {
  const found = new Set<Unit>();
  for (const unit of units) {
    const { node } = unit;
    if (node.type !== 'VariableDeclarator' || totalLength([unit]) > LARGEST_HELPER) break;
    const homes = [...unit.uses].map((binding) => homeOf.get(binding));
    const needed = homes.filter((home) => home !== unit);
    const isAlias = /=\s*Object(\.\w+)+$/.test(textOf(source, unit));
    const isBuiltOnThem = needed.length > 0 && needed.every((home) => home && found.has(home));
    const isHelper = holdsFunction(unit) && (isBuiltOnThem || isLazyHelper(unit));
    if (isAlias || isHelper) found.add(unit);
    else if (!holdsFunction(unit)) break;
  }
  const isBundlers = [...found].some(
    (unit) => isLazyHelper(unit) || textOf(source, unit).endsWith('Object.defineProperty'),
  );
  return isBundlers ? [...found] : [];
}

function isDefaultGetter(source: ParsedSource, unit: Unit): boolean {
  if (unit.node.type !== 'FunctionDeclaration' || totalLength([unit]) > 3 * LARGEST_LINK)
    return false;
  return /\.__esModule\b[^]*hasOwnProperty\.call\(\w+, .default.\)/.test(textOf(source, unit));
}

/** React's JSX runtime is too small for a signature, and much like a part of React itself. */
function isJsxRuntime(source: ParsedSource, unit: Unit): boolean {
  if (unit.origin?.path || totalLength([unit]) > LARGEST_POLYFILL) return false;
  const code = textOf(source, unit);
  return /\.jsxs? = /.test(code) && /react\.(transitional\.)?element/.test(code);
}

/** `React = __toESM(require_react())` and `module.exports = require_x()` only pass a library on. */
function attributeLinks(
  source: ParsedSource,
  { units, homeOf }: Graph,
  lazy: ReadonlySet<Unit>,
): void {
  const links = new Set<Unit>();
  // Rollup wraps a module in a function of no parameters, and takes its default export with a helper.
  const isLoader = (home: Unit): boolean =>
    lazy.has(home) ||
    (home.node.type === 'FunctionDeclaration' &&
      home.node.params.length === 0 &&
      textOf(source, home).includes('.exports'));
  units.forEach((unit) => {
    const { node, origin, uses } = unit;
    if (origin?.path || node.type !== 'VariableDeclarator' || node.init?.type !== 'CallExpression')
      return;
    const size = totalLength([unit]);
    const isLink = lazy.has(unit)
      ? size <= LARGEST_HELPER && /\.exports = [\w$]+\(\)/.test(textOf(source, unit))
      : size <= LARGEST_LINK;
    const needed = [...uses].map((binding) => homeOf.get(binding)).filter((home) => home !== unit);
    const isInterop = needed.some((home) => home && isDefaultGetter(source, home));
    const asked = needed.find((home) => home && (isInterop ? links.has(home) : isLoader(home)));
    if (!isLink || !asked || !needed.every((home) => home?.origin?.packageName)) return;
    links.add(unit);
    const { packageName, path } = asked.origin ?? {};
    unit.origin = { packageName, path: lazy.has(unit) ? path : 'exports' };
  });
}

export function attributeRuntime(
  source: ParsedSource,
  graph: Graph,
  lazy: ReadonlySet<Unit>,
): void {
  const mark = (units: readonly Unit[], packageName: string, path: string): void => {
    for (const unit of units) unit.origin = { packageName, path };
  };
  mark(interopHelpers(source, graph), 'bundler', 'interop');
  const getters = graph.units.filter((unit) => !unit.origin && isDefaultGetter(source, unit));
  mark(getters, 'bundler', 'interop');
  mark(preloadHelper(source, graph), 'vite', 'preload-helper');
  const polyfills = graph.units.filter((unit) => isPreloadPolyfill(source, unit));
  mark(polyfills, 'vite', 'modulepreload-polyfill');
  const lists = graph.units.filter((unit) => textOf(source, unit).startsWith('__vite__mapDeps ='));
  mark(lists, 'vite', 'preload-list');
  mark(
    graph.units.filter((unit) => isJsxRuntime(source, unit)),
    'react',
    'jsx-runtime',
  );
  attributeLinks(source, graph, lazy);
}
