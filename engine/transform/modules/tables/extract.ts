// Takes a factory out of its script, as code that stands by itself.
import { bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { type TextEdit, applyTextEdits, sliceWith } from '../../../code/edit.ts';
import { loadsOf } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import { type ParsedSource, tryParse } from '../../../code/parse.ts';
import { type Scope, scopesOf } from '../../../code/scope.ts';
import { type FunctionNode, type Node, isFunction, walk } from '../../../code/walk.ts';
import type { Packing } from '../../../workspace/build/module-map.ts';
import { planRenames } from '../../codemod/rename/batch.ts';
import { outerThisIn } from '../../vendor/rewrite/module-edits.ts';
import { isUseStrict, sloppyNeedOf } from '../classic.ts';
import type { Bundler } from './find.ts';

/** What each loader passes to a factory. */
const PARAMETERS: Record<Bundler, readonly string[]> = {
  webpack: ['module', 'exports', 'require'],
  turbopack: ['require', 'module', 'exports'],
  browserify: ['require', 'module', 'exports'],
  amd: ['require', 'exports', 'module'],
  metro: ['global', 'require', 'importDefault', 'importAll', 'module', 'exports', 'dependencyMap'],
};

export interface Body {
  /** Its statements, in which `module`, `exports` and `require` are free names. */
  readonly source: ParsedSource;
  readonly header: Pick<Packing, 'form' | 'parameters' | 'strict'>;
  /** Why it cannot be read as an ES module, if it cannot. */
  readonly sloppyNeed?: string;
}

/** The factory as an expression. */
export function expressionOf(
  { text }: ParsedSource,
  factory: FunctionNode,
  edits: readonly TextEdit[],
): string {
  const code = sliceWith(text, factory, edits);
  const holder = parentOf(factory);
  if (holder?.type !== 'Property' || !holder.method) return `(${code})`;
  return `({ ${factory.async ? 'async ' : ''}${factory.generator ? '*' : ''}factory${code} }).factory`;
}

/** A name of the code around it that a factory uses, other than those that it is given. */
export function outerNameIn(
  { through, block }: Scope,
  given: readonly TextEdit[],
): string | undefined {
  const renamed = new Set(given.map(({ start }) => start));
  const outer = through.find(({ identifier }) => {
    const isGiven =
      renamed.has(identifier.start) ||
      (/^(require|exports)$/.test(identifier.name) && given.length > 0);
    return (bindingOf(identifier) && !isGiven) || identifier.name === 'arguments';
  });
  const usesThis = block.type === 'ArrowFunctionExpression' && outerThisIn(block).length > 0;
  return outer?.identifier.name ?? (usesThis ? 'this' : undefined);
}

/** `a(), b();` becomes two statements, so that each can be read by itself. */
function editsForStatements({ text }: ParsedSource, statements: readonly Node[]): TextEdit[] {
  return statements.flatMap((node) => {
    if (isUseStrict(node)) return { start: node.start, end: node.end, text: '' };
    if (node.type !== 'ExpressionStatement' || node.expression.type !== 'SequenceExpression')
      return [];
    const parts = node.expression.expressions.map(
      ({ start, end }) => `(${text.slice(start, end)});`,
    );
    return { start: node.start, end: node.end, text: parts.join('\n') };
  });
}

function usesContext(factory: FunctionNode): boolean {
  let uses = false;
  walk(factory, (node) => {
    uses ||= /^(ThisExpression|Super|MetaProperty)$/.test(node.type);
    uses ||= node.type === 'Identifier' && /^(arguments|eval)$/.test(node.name);
    return node === factory || !isFunction(node) || node.type === 'ArrowFunctionExpression';
  });
  return uses;
}

function parseBody(file: string, text: string): ParsedSource | undefined {
  const asModule = tryParse(file, text, { sourceType: 'module' });
  const outcome = asModule.ok ? asModule : tryParse(file, text, { sourceType: 'script' });
  if (!outcome.ok) return undefined;
  const edits = editsForStatements(outcome.source, outcome.source.program.body);
  const splits = edits.some((edit) => edit.text !== '');
  return splits ? parseBody(file, applyTextEdits(text, edits)) : outcome.source;
}

/** The body of a factory, or why it has to stay a function. */
export function bodyOf(expression: string, bundler: Bundler, isStrict: boolean): Body | string {
  const whole = tryParse('factory.js', `${isStrict ? '"use strict";' : ''}${expression}`, {
    sourceType: 'script',
  });
  if (!whole.ok) return 'it is only valid where it stands';
  const { source } = whole;
  bindingsOf(source);
  const scope = scopesOf(source).all.find(({ type }) => type === 'function') as Scope;
  const factory = scope.block as FunctionNode;
  const { params, body, async, generator, id } = factory;
  if (async || generator || !body || bindingOf(id)?.references.length)
    return 'it is no plain function';
  if (scope.set.get('arguments')?.references.length) return 'it reads its `arguments`';
  const parameters = PARAMETERS[bundler].slice(0, params.length);
  if (parameters.length < params.length || params.some(({ type }) => type !== 'Identifier')) {
    return 'it takes other parameters than `module`, `exports` and `require`';
  }
  const wanted = params.map(({ start }, index) => ({ offset: start, to: parameters[index] ?? '' }));
  const { edits, skipped } = planRenames(source, wanted);
  const refusal = skipped.find(({ code }) => code !== 'unchanged');
  if (refusal) return `its parameter cannot be called \`${refusal.to}\``;
  if (loadsOf(source).some(({ kind }) => kind === 'dynamic'))
    return 'it calls the browser’s own import()';

  const statements = body.type === 'BlockStatement' ? body.body : undefined;
  const strict = statements?.[0] && isUseStrict(statements[0]) ? statements[0] : undefined;
  const inside = { start: strict?.end ?? body.start + 1, end: body.end - 1 };
  const code = statements
    ? sliceWith(source.text, inside, edits)
    : `(${sliceWith(source.text, body, edits)});`;
  const parsed = parseBody('module.js', code);
  let returns = !statements;
  walk(body, (node) => !(returns ||= node.type === 'ReturnStatement') && !isFunction(node));
  if (!parsed || returns) return 'it returns a value, or returns early';

  const isMethod = parentOf(factory)?.type === 'Property';
  const isArrow = factory.type === 'ArrowFunctionExpression' || (isMethod && !usesContext(factory));
  const form = isArrow ? undefined : isMethod ? 'method' : 'function';
  const isInvalid =
    parsed.sourceType === 'script' ? 'it has syntax that no ES module allows' : undefined;
  return {
    source: parsed,
    header: { form, parameters, strict: strict && true },
    sloppyNeed: isInvalid ?? sloppyNeedOf(scope),
  };
}

/** The uses of a name that a body does not declare. */
export function freeUses(source: ParsedSource, name: string): Node[] {
  bindingsOf(source);
  return scopesOf(source)
    .global.through.map(({ identifier }) => identifier as Node & { name: string })
    .filter((identifier) => identifier.name === name && !bindingOf(identifier));
}
