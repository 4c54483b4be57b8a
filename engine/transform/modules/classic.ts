// A classic script with imports is built into an IIFE, which is strict only if its entry says so.
import { bindingOf, bindingsOf } from '../../code/bindings.ts';
import { isHoistedFromBlock, isScriptGlobal } from '../../code/hazards.ts';
import type { TextEdit } from '../../code/edit.ts';
import { loadsOf } from '../../code/modules/syntax.ts';
import { parentOf } from '../../code/parents.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { type Scope, scopesOf } from '../../code/scope.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf } from '../../code/walk.ts';
import { outerThisIn, refuse } from '../vendor/rewrite/module-edits.ts';
import { contains } from '../../code/spans.ts';

export function isUseStrict(statement: Node): boolean {
  return (
    statement.type === 'ExpressionStatement' && stringValueOf(statement.expression) === 'use strict'
  );
}

/** Refuses a script that a bundler, which reads it as a module, would build into something else. */
function checkBlockFunctions(source: ParsedSource): void {
  for (const binding of bindingsOf(source).all.filter(isHoistedFromBlock)) {
    const { name, scope } = binding;
    const { through, set } = scope.variableScope;
    const isRival = set.has(name) && (set.get(name)?.defs[0]?.type ?? '') !== 'Parameter';
    const isUsedOutside = through.some(({ identifier }) => identifier.name === name);
    if (isRival || isUsedOutside) {
      refuse(
        `The function ${name} is declared in a block and seen outside it, as no module allows.`,
      );
    }
  }
}

/** Publishes each global that is declared once and never used again, as a library's is. */
function publishGlobals(source: ParsedSource): TextEdit[] {
  return bindingsOf(source)
    .all.filter(isScriptGlobal)
    .map(({ name, kind, defs, references }) => {
      const declaration = parentOf(defs[0]?.node);
      const isAlone =
        declaration?.type === 'VariableDeclaration' &&
        declaration.declarations.length === 1 &&
        parentOf(declaration) === source.program;
      if (kind !== 'var' || !isAlone || references.length !== 1 || !references[0]?.init) {
        refuse(`It is a classic script, and other scripts may share its global ${name}.`);
      }
      const { end } = declaration;
      const stop = source.text[end - 1] === ';' ? '' : ';';
      return { start: end, end, text: `${stop}\nglobalThis.${name} = ${name};` };
    });
}

/** The edits that keep a script's meaning once it is a module. */
export function editsForModule(source: ParsedSource): TextEdit[] {
  if (source.sourceType === 'module') return [];
  checkBlockFunctions(source);
  if (loadsOf(source).some(({ kind, specifier }) => kind === 'dynamic' && specifier[0] === '.'))
    refuse('It is a classic script that calls import(), and the build would inline that file.');
  const thisEdits = outerThisIn(source.program).map(({ start, end }) => {
    return { start, end, text: 'globalThis' };
  });
  return [...thisEdits, ...publishGlobals(source)];
}

/** Without an export, a bundler takes a UMD header for CommonJS and no global is set. */
export function moduleMarker(source: ParsedSource): string {
  const isCommonJs = scopesOf(source).global.through.some(({ identifier }) =>
    ['module', 'exports'].includes(identifier.name),
  );
  return isCommonJs ? '\nexport {};\n' : '';
}

function argumentsNeed(scope: Scope): string | undefined {
  const uses = scope.set.get('arguments')?.references ?? [];
  if (uses.length === 0 || !isFunction(scope.block)) return undefined;
  const members = uses.map(({ identifier }) => parentOf(identifier));
  if (members.some((member) => member && propertyNameOf(member) === 'callee')) {
    return 'it reads arguments.callee';
  }
  const isAssigned = members.some((member) => {
    const write = parentOf(member);
    return write?.type === 'AssignmentExpression' && write.left === member;
  });
  const isNamed = scope.block.params.some((param) => bindingOf(param)?.references.length);
  return isAssigned && isNamed ? 'it changes its parameters through arguments' : undefined;
}

/** `(function () { return this })()`, which is the global object only in sloppy mode. */
function readsGlobalThis({ block }: Scope): boolean {
  const call = parentOf(block);
  if (block.type !== 'FunctionExpression' || call?.type !== 'CallExpression') return false;
  return call.callee === block && !!block.body && outerThisIn(block.body).length > 0;
}

/** Why the code in a scope must stay as it is, where that shows in its text. */
export function sloppyNeedOf(root: Scope): string | undefined {
  const scopes = [root];
  for (const scope of scopes) {
    for (const child of scope.childScopes) scopes.push(child);
    for (const use of scope.references) {
      const { identifier } = use;
      if (bindingOf(identifier)) continue;
      const call = parentOf(identifier);
      const isCalled = call?.type === 'CallExpression' && contains(call.callee, identifier);
      if (identifier.name === 'eval' && isCalled && call.callee === identifier) {
        return 'it calls eval';
      }
      if (!scope.isStrict && use.isWrite())
        return `it assigns to the undeclared ${identifier.name}`;
    }
    if (scope.isStrict) continue;
    const need = readsGlobalThis(scope)
      ? 'it takes `this` for the global object'
      : argumentsNeed(scope);
    if (need) return need;
  }
  return undefined;
}
