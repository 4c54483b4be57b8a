import type { Span } from '../../code/edit.ts';
import { findFreeNames } from '../../code/free-names.ts';
import { type ParsedSource, isScriptFile, tryParse } from '../../code/parse.ts';
import { type Reference, scopesOf } from '../../code/scope.ts';
import { type Node, propertyNameOf, stringValueOf } from '../../code/walk.ts';
import { stripFlowTypes } from './flow.ts';

/** One import, re-export or `require`. The span is its string. */
export interface Request extends Span {
  readonly specifier: string;
  /** What it takes: export names, `default`, or `*` for all. */
  readonly names: readonly string[];
  /** Those of `names` that are used as more than types. */
  readonly values: readonly string[];
  /** A `require` may stand in a branch that the bundler dropped. */
  readonly isRequire: boolean;
}

/** A use of a name that the file does not declare. `process.env.X` counts as one name. */
export interface FreeUse extends Span {
  readonly name: string;
}

export interface ModuleFacts {
  /** What the spans refer to: the map's text, less any Flow types. */
  readonly text: string;
  readonly isModule: boolean;
  readonly hasJsx: boolean;
  readonly requests: readonly Request[];
  /** Names that it declares and exports. Re-exports are in `forwarded`. */
  readonly exported: readonly string[];
  readonly forwarded: readonly string[];
  readonly free: readonly FreeUse[];
  /** Where the first statement that is no directive starts. */
  readonly bodyStart: number;
}

function nameOf(node: Node): string {
  return node.type === 'Identifier' ? node.name : (stringValueOf(node) ?? '');
}

function namesTakenBy(node: Node): string[] {
  if (node.type === 'ExportNamedDeclaration') return node.specifiers.map((s) => nameOf(s.local));
  if (node.type === 'ExportAllDeclaration' && !node.exported) return [];
  if (node.type !== 'ImportDeclaration') return ['*'];
  return node.specifiers.map((specifier) => {
    if (specifier.type === 'ImportSpecifier') return nameOf(specifier.imported);
    return specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*';
  });
}

/** The top-level names of a TypeScript file that no running code refers to. */
function typesOf(source: ParsedSource): Set<string> {
  if (!source.language.startsWith('ts')) return new Set();
  const isValue = (reference: Reference): boolean =>
    !('isValueReference' in reference) || reference.isValueReference === true;
  const { variables } = scopesOf(source).top;
  return new Set(variables.filter((v) => !v.references.some(isValue)).map(({ name }) => name));
}

function valuesTakenBy(node: Node, types: ReadonlySet<string>): string[] {
  const names = namesTakenBy(node);
  if ('exportKind' in node && node.exportKind === 'type') return [];
  if (node.type !== 'ImportDeclaration') return names;
  if (node.importKind === 'type') return [];
  return names.filter((_, at) => !types.has(node.specifiers[at]?.local.name ?? ''));
}

function requestOf(node: Node, types: ReadonlySet<string>): Request | undefined {
  const isRequire = node.type === 'CallExpression' && nameOf(node.callee) === 'require';
  const literal = isRequire ? node.arguments[0] : 'source' in node ? node.source : undefined;
  const specifier = stringValueOf(literal);
  if (!literal || specifier === undefined) return undefined;
  const { start, end } = literal;
  return {
    specifier,
    start,
    end,
    names: namesTakenBy(node),
    values: valuesTakenBy(node, types),
    isRequire,
  };
}

function namesExportedBy(node: Node): string[] {
  if (node.type === 'ExportDefaultDeclaration') return ['default'];
  if (node.type === 'ExportAllDeclaration') return [node.exported ? nameOf(node.exported) : '*'];
  if (node.type !== 'ExportNamedDeclaration') return [];
  const { declaration, specifiers } = node;
  if (!declaration) return specifiers.map(({ exported }) => nameOf(exported));
  if (declaration.type === 'VariableDeclaration')
    return declaration.declarations.map(({ id }) => nameOf(id));
  return declaration.id ? [nameOf(declaration.id)] : [];
}

function environmentUseOf(node: Node): FreeUse | undefined {
  if (node.type !== 'MemberExpression' || node.object.type !== 'MemberExpression') return undefined;
  const name = propertyNameOf(node);
  if (!name || nameOf(node.object.object) !== 'process' || propertyNameOf(node.object) !== 'env')
    return undefined;
  return { name: `process.env.${name}`, start: node.start, end: node.end };
}

/** Undefined for a file that is no script, or that does not parse. */
export function readModuleFacts(file: string, original: string): ModuleFacts | undefined {
  if (!isScriptFile(file)) return undefined;
  let outcome = tryParse(file, original);
  if (!outcome.ok) outcome = tryParse(file, stripFlowTypes(original) ?? original);
  if (!outcome.ok) return undefined;

  const { text, program } = outcome.source;
  const requests: Request[] = [];
  const environment = new Map<number, FreeUse>();
  const types = typesOf(outcome.source);
  let hasJsx = false;
  const { references } = findFreeNames(outcome.source, (node) => {
    hasJsx ||= node.type === 'JSXElement' || node.type === 'JSXFragment';
    const request = requestOf(node, types);
    if (request) requests.push(request);
    const use = environmentUseOf(node);
    if (use) environment.set(use.start, use);
  });
  const statements: readonly Node[] = program.body;
  const forwards = (node: Node): boolean => 'source' in node && node.source !== null;
  return {
    text,
    hasJsx,
    requests,
    isModule: statements.some(({ type }) => /^(Import|Export)/.test(type)),
    exported: statements.filter((node) => !forwards(node)).flatMap(namesExportedBy),
    forwarded: statements.filter(forwards).flatMap(namesExportedBy),
    free: references.map(({ name, start, end }) => environment.get(start) ?? { name, start, end }),
    bodyStart: statements.find((node) => !('directive' in node && node.directive))?.start ?? 0,
  };
}
