// Finds the code that the bundler added, which no source map or signature speaks of.
import type { ParsedSource } from '../../../code/parse.ts';
import { totalLength } from '../../../code/spans.ts';
import { isFunction } from '../../../code/walk.ts';
import { type Graph, type Unit, isLazyHelper } from './graph.ts';

const LARGEST_HELPER = 1000;
const LARGEST_POLYFILL = 2000;
const LARGEST_LINK = 80;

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

/** The function that Vite wraps around each `import()`, and the tables that only it uses. */
function preloadHelper(source: ParsedSource, { units, homeOf }: Graph): Unit[] {
  const helper = units.find((unit) => {
    return holdsFunction(unit) && textOf(source, unit).includes('Unable to preload CSS for');
  });
  const found = new Set(helper ? [helper] : []);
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

/** `var React = __toESM(require_react())` only asks for a library, and so stands with it. */
function attributeLinks({ units, homeOf }: Graph, lazy: ReadonlySet<Unit>): void {
  units.forEach((unit, index) => {
    const before = units[index - 1]?.origin;
    if (unit.origin || unit.node.type !== 'VariableDeclarator') return;
    if (unit.node.init?.type !== 'CallExpression' || totalLength([unit]) > LARGEST_LINK) return;
    const needed = [...unit.uses]
      .map((binding) => homeOf.get(binding))
      .filter((home) => home !== unit);
    const asksForModule = needed.some((home) => home && lazy.has(home));
    const isOfLibraries = needed.every((home) => home?.origin?.packageName);
    if (asksForModule && isOfLibraries && before?.packageName) unit.origin = before;
  });
}

export function attributeRuntime(source: ParsedSource, graph: Graph, lazy: ReadonlySet<Unit>): void {
  const mark = (units: readonly Unit[], packageName: string, path: string): void => {
    for (const unit of units) unit.origin = { packageName, path };
  };
  mark(interopHelpers(source, graph), 'bundler', 'interop');
  mark(preloadHelper(source, graph), 'vite', 'preload-helper');
  const polyfills = graph.units.filter((unit) => isPreloadPolyfill(source, unit));
  mark(polyfills, 'vite', 'modulepreload-polyfill');
  attributeLinks(graph, lazy);
}
