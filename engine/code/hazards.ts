// Why a binding's name, or the binding itself, matters to something that scope analysis cannot see.
import { memoize } from '../support/memo.ts';
import { parentOf } from './parents.ts';
import type { ParsedSource } from './parse.ts';
import { type Scope, scopesOf } from './scope.ts';
import { type Node, isFunction, walk } from './walk.ts';
import { type Binding, bindingOf, bindingsOf } from './bindings.ts';
import { reflectionOf } from './reflection.ts';
import { factoriesCalledIn } from './jsx-pragma.ts';
import { holdersOf, isCallable } from './values.ts';

export const HAZARDS = {
  eval: 'a direct eval can see it',
  with: 'a with statement can see it',
  'block-function': 'a function declared in a block also declares this name outside the block',
  'parameter-default':
    'a parameter’s default uses this name, and the function’s body declares it again',
  'function-name': 'the program reads the name of this function or class',
  stringified: 'it is part of a function that the program turns into text',
  'implicit-use': 'the language gives this name a second meaning here',
  global: 'it is a global of a classic script, which other scripts and the page may use',
  exported: 'it is exported under this name',
} as const;

export type Hazard = keyof typeof HAZARDS;

/** The hazards that lie within the file. `global` and `exported` depend on the caller. */
export const hazardsOf = memoize((source: ParsedSource): ReadonlyMap<Binding, Hazard> => {
  // Later entries win, so those that also forbid removal come last.
  return new Map([
    ...reflectionHazards(source),
    ...defaultHazards(source),
    ...declarationHazards(source),
    ...[...factoriesCalledIn(source)].map((factory): Finding => [factory, 'implicit-use']),
    ...dynamicScopeHazards(source),
  ]);
});

type Finding = readonly [Binding, Hazard];

function* dynamicScopeHazards(source: ParsedSource): Generator<Finding> {
  const seen = new Set<Scope>();
  for (const scope of scopesOf(source).all) {
    const hazard = scope.type === 'with' ? 'with' : callsEval(scope, source) ? 'eval' : undefined;
    if (!hazard) continue;
    for (let outer: Scope | null = scope; outer && !seen.has(outer); outer = outer.upper) {
      seen.add(outer);
      for (const { identifiers } of outer.variables) {
        const binding = bindingOf(identifiers[0]);
        if (binding) yield [binding, hazard];
      }
    }
  }
}

function callsEval({ references }: Scope, source: ParsedSource): boolean {
  return references.some(({ identifier }) => {
    const call = identifier.name === 'eval' ? parentOf(identifier) : undefined;
    if (call?.type !== 'CallExpression' || call.callee !== identifier) return false;
    return !call.optional && !isHiddenRequire(call.arguments[0], source);
  });
}

export function hidesRequire({ text }: ParsedSource): boolean {
  return /["'`]quire["'`]/.test(text);
}

/** protobuf.js hides `require` from bundlers so. It reads that one name, which never moves. */
function isHiddenRequire(code: Node | undefined, { text }: ParsedSource): boolean {
  const spelling = code?.type === 'CallExpression' ? text.slice(code.start, code.end) : '';
  return /^["'`]quire["'`]\.replace\(\/\^\/,\s*["'`]re["'`]\)$/.test(spelling);
}

function* reflectionHazards(source: ParsedSource): Generator<Finding> {
  const { nameRead, comparedNames, stringified } = reflectionOf(source);
  for (const binding of bindingsOf(source).all) {
    const isRead = nameRead.has(binding) || comparedNames.has(binding.name);
    if (isRead && namesFunction(binding)) yield [binding, 'function-name'];
  }
  const inText = new Set<Binding | undefined>();
  for (const callable of stringified) walk(callable, (node) => void inText.add(bindingOf(node)));
  for (const binding of inText) if (binding) yield [binding, 'stringified'];
}

/** True where a function or class takes its `name` from this binding. */
export function namesFunction(binding: Binding): boolean {
  if (binding.kind === 'function' || binding.kind === 'class') return true;
  return binding.references.some(
    ({ writeExpr }) => isCallable(writeExpr) && holdersOf(writeExpr)[0] === binding,
  );
}

/** `function f(a = b) { var b }` has two bindings in one place, which no rename could restore. */
function* defaultHazards(source: ParsedSource): Generator<Finding> {
  for (const { type, block, through, set } of scopesOf(source).all) {
    if (type !== 'function' || !isFunction(block)) continue;
    if (block.params.every((param) => param.type === 'Identifier')) continue;
    for (const { identifier } of through) {
      const inner = bindingOf(set.get(identifier.name)?.identifiers[0]);
      for (const binding of inner ? [inner, bindingOf(identifier)] : []) {
        if (binding) yield [binding, 'parameter-default'];
      }
    }
  }
}

function* declarationHazards(source: ParsedSource): Generator<Finding> {
  const { hasJsx } = reflectionOf(source);
  const usesEval = hidesRequire(source);
  for (const binding of bindingsOf(source).all) {
    const isJsxFactory = hasJsx && binding.name === 'React';
    if (usesEval && binding.name === 'require') yield [binding, 'eval'];
    if (isJsxFactory || hasSecondMeaning(binding)) yield [binding, 'implicit-use'];
    if (!isHoistedFromBlock(binding)) continue;
    const rivals = rivalsOf(binding);
    if (rivals.length === 0) continue;
    for (const rival of [binding, ...rivals]) if (rival) yield [rival, 'block-function'];
  }
}

function hasSecondMeaning({ name, defs }: Binding): boolean {
  if (name === '__proto__' || name === 'arguments' || name === 'this') return true;
  return defs.some(({ type, name: identifier, node, parent }) => {
    const holder = parentOf(identifier);
    const param = holder?.type === 'AssignmentPattern' ? parentOf(holder) : holder;
    if (type === 'TSEnumMemberName' || param?.type === 'TSParameterProperty') return true;
    const declaration = parent ?? node;
    const isAmbient = 'declare' in declaration && declaration.declare === true;
    return isAmbient || (type !== 'Parameter' && isNamespaceMember(declaration));
  });
}

function isNamespaceMember(declaration: Node): boolean {
  const statement = parentOf(declaration);
  return statement?.type === 'ExportNamedDeclaration' && parentOf(statement)?.type !== 'Program';
}

/** In sloppy code, a function in a block is also a `var` of the function around it. */
export function isHoistedFromBlock({ kind, scope }: Binding): boolean {
  const isBlock = scope.type === 'block' || scope.type === 'switch';
  return kind === 'function' && isBlock && !scope.isStrict;
}

/** What else goes by a block function's name where it is hoisted. Undefined stands for a global. */
function rivalsOf({ name, scope }: Binding): (Binding | undefined)[] {
  const rivals = scope.variableScope.through
    .filter(({ identifier }) => identifier.name === name)
    .map(({ identifier }) => bindingOf(identifier));
  for (let outer = scope.upper; outer?.variableScope === scope.variableScope; outer = outer.upper) {
    const variable = outer.set.get(name);
    if (variable) rivals.push(bindingOf(variable.identifiers[0]));
  }
  return rivals;
}

/** True for what other classic scripts can reach by name. */
export function isScriptGlobal(binding: Binding): boolean {
  const scope = isHoistedFromBlock(binding) ? binding.scope.variableScope : binding.scope;
  return scope.type === 'global';
}

/** True for `export const a`, `export function a` and the like, where one word is both names. */
export function isExportedDeclaration({ defs, scope }: Binding): boolean {
  if (scope.type !== 'module') return false;
  return defs.some(({ type, node }) => {
    const declaration = type === 'Variable' ? parentOf(node) : node;
    return parentOf(declaration)?.type === 'ExportNamedDeclaration';
  });
}
