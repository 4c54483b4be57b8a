import { type Binding, bindingsOf, identifiersOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { type Scope, scopesOf } from '../../../code/scope.ts';
import { type Node, isFunction, stringValueOf, walk } from '../../../code/walk.ts';
import { spanAt } from '../../../code/spans.ts';
import { isUseStrict } from '../classic.ts';
import type { Origin } from '../file-namer.ts';

/** A top-level statement or declarator, with the top-level bindings that it touches. */
export interface Unit {
  readonly node: Node;
  readonly start: number;
  readonly end: number;
  readonly declares: Set<Binding>;
  readonly uses: Set<Binding>;
  readonly writes: Set<Binding>;
  origin?: Origin;
}

export interface Graph {
  /** In the order in which they run. */
  readonly units: readonly Unit[];
  readonly homeOf: ReadonlyMap<Binding, Unit>;
}

function partsOf(statement: Node): readonly Node[] {
  if (statement.type === 'ExportNamedDeclaration') {
    return statement.declaration ? partsOf(statement.declaration) : [];
  }
  if (statement.type === 'VariableDeclaration') return statement.declarations;
  const isLink = /^(ImportDeclaration|ExportAllDeclaration|EmptyStatement)$/.test(statement.type);
  return isLink || isUseStrict(statement) ? [] : [statement];
}

/** `var a;` does nothing where it stands. */
export function isBareVar({ node }: Unit): boolean {
  const declaration = parentOf(node);
  const isVar = declaration?.type === 'VariableDeclaration' && declaration.kind === 'var';
  return isVar && node.type === 'VariableDeclarator' && !node.init;
}

/** Puts each `var a;` beside the first unit that assigns to it, as both must share a file. */
function floatBareVars(units: readonly Unit[]): Unit[] {
  const writers = new Map(
    units
      .toReversed()
      .flatMap((unit) => [...unit.writes].map((binding) => [binding, unit] as const)),
  );
  const before = new Map<Unit, Unit[]>();
  const fixed = units.filter((unit) => {
    const [binding] = unit.declares;
    const writer = binding && isBareVar(unit) ? writers.get(binding) : undefined;
    if (!writer || isBareVar(writer)) return true;
    before.set(writer, [...(before.get(writer) ?? []), unit]);
    return false;
  });
  return fixed.flatMap((unit) => [...(before.get(unit) ?? []), unit]);
}

/** The graph of a module, or of the body of the function whose scope is `top`. */
export function graphOf(source: ParsedSource, top: Scope = scopesOf(source).top): Graph {
  const { all } = bindingsOf(source);
  const body = isFunction(top.block) ? top.block.body : source.program;
  const statements: readonly Node[] =
    body?.type === 'Program' || body?.type === 'BlockStatement' ? body.body : [];
  const units = statements.flatMap(partsOf).map((node): Unit => {
    const { start, end } = node;
    return { node, start, end, declares: new Set(), uses: new Set(), writes: new Set() };
  });
  const homeOf = new Map<Binding, Unit>();
  for (const binding of all.filter(({ scope }) => scope === top)) {
    const home = spanAt(units, binding.offset);
    if (home) homeOf.set(binding, home);
    home?.declares.add(binding);
    for (const { start } of identifiersOf(binding)) spanAt(units, start)?.uses.add(binding);
    // Declaring a name again counts as writing it: neither can be done to an import.
    const writes = binding.references.filter((use) => use.isWrite()).map((use) => use.identifier);
    for (const { start } of [...writes, ...binding.defs.slice(1).map(({ name }) => name)]) {
      spanAt(units, start)?.writes.add(binding);
    }
  }
  return { units: floatBareVars(units), homeOf };
}

/** For each unit, the index of the first that can get to run its code or read its value. */
export function firstRuns({ units, homeOf }: Graph): Map<Unit, number> {
  const runsAt = new Map<Unit, number>();
  units.forEach((unit, index) => {
    // Declaring a function runs none of it.
    const pending = unit.node.type === 'FunctionDeclaration' ? [] : [unit];
    for (const next of pending) {
      if (runsAt.has(next)) continue;
      runsAt.set(next, index);
      for (const binding of next.uses) pending.push(homeOf.get(binding) ?? next);
    }
  });
  return runsAt;
}

/** True for what only the entry can hold: its default export, and waiting at the top level. */
export function isPinned({ node }: Unit): boolean {
  let waits = node.type === 'ExportDefaultDeclaration';
  walk(node, (inner) => {
    waits ||= inner.type === 'AwaitExpression' || (inner.type === 'ForOfStatement' && inner.await);
    return !isFunction(inner);
  });
  return waits;
}

/** A helper that wraps this many closures is a bundler's. */
const LEAST_WRAPPED = 2;

function wrappingCall({
  node,
}: Unit): { helper: string; closure: Node & { params: unknown[] } } | undefined {
  const call =
    node.type === 'VariableDeclarator'
      ? node.init
      : node.type === 'ExpressionStatement'
        ? node.expression
        : undefined;
  if (call?.type !== 'CallExpression') return undefined;
  const [first, second] = call.arguments;
  // Parcel: `register("id", function (module, exports) {…})`.
  const isRegistered =
    /^\w{5}$/.test(stringValueOf(first) ?? '') && node.type === 'ExpressionStatement';
  const [named] =
    first?.type === 'ObjectExpression' && first.properties.length === 1 ? first.properties : [];
  const closure = isRegistered ? second : named?.type === 'Property' ? named.value : first;
  if (!closure || !isFunction(closure) || call.arguments.length !== (isRegistered ? 2 : 1))
    return undefined;
  if (isRegistered)
    return closure.params.length === 2 ? { helper: 'register', closure } : undefined;
  return call.callee.type === 'Identifier' && node.type === 'VariableDeclarator'
    ? { helper: call.callee.name, closure }
    : undefined;
}

/** `(make, cache) => () => …`: the shape of esbuild's and Rolldown's `__commonJS` and `__esm`. */
export function isLazyHelper({ node }: Unit): boolean {
  const helper = node.type === 'VariableDeclarator' ? node.init : undefined;
  if (helper?.type !== 'ArrowFunctionExpression' || helper.params.length < 2) return false;
  return isFunction(helper.body) && helper.body.params.length === 0;
}

/** The units that each wrap one whole module, which runs when it is first asked for. */
export function lazyModulesOf({ units }: Graph): Set<Unit> {
  const helpers = new Set(
    units.filter(isLazyHelper).flatMap(({ declares }) => [...declares].map(({ name }) => name)),
  );
  const helperOf = (unit: Unit): string => wrappingCall(unit)?.helper ?? '';
  if (units.filter((unit) => helperOf(unit) === 'register').length >= LEAST_WRAPPED)
    helpers.add('register');
  return new Set(units.filter((unit) => helpers.has(helperOf(unit))));
}
