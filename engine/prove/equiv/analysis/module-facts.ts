import type { ParsedSource } from '../../../code/parse.ts';
import { type Position, lineIndexOf } from '../../../code/positions.ts';
import { type Node, isFunction, stringValueOf, walk } from '../../../code/walk.ts';

export interface ImportFact extends Position {
  readonly specifier: string;
  /** The names that it needs the target to export. */
  readonly names: readonly string[];
  readonly kind: 'static' | 'dynamic' | 'export-all';
}

export interface SymbolFact {
  readonly name: string;
  readonly kind: 'function' | 'class' | 'variable' | 'import';
}

export interface ModuleFacts {
  readonly isModule: boolean;
  /** Names `module.exports` or `exports`, so its exports cannot be listed. */
  readonly mayBeCommonJs: boolean;
  readonly imports: readonly ImportFact[];
  readonly exports: readonly string[];
  readonly symbols: readonly SymbolFact[];
}

/** The name in an import or export clause, which may be a string. */
export function clauseName(node: Node): string {
  return node.type === 'Identifier' ? node.name : (stringValueOf(node) ?? '');
}

function isTypeOnly(node: Node): boolean {
  const kind = 'importKind' in node ? node.importKind : 'exportKind' in node && node.exportKind;
  return kind === 'type' || ('declare' in node && node.declare === true);
}

function boundNames(pattern: Node | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap(boundNames);
    case 'ArrayPattern':
      return pattern.elements.flatMap(boundNames);
    case 'Property':
      return boundNames(pattern.value);
    case 'AssignmentPattern':
      return boundNames(pattern.left);
    case 'RestElement':
      return boundNames(pattern.argument);
    default:
      return [];
  }
}

function symbolsOf(node: Node | null): SymbolFact[] {
  if (!node || isTypeOnly(node)) return [];
  const named = (kind: SymbolFact['kind'], pattern: Node | null): SymbolFact[] =>
    boundNames(pattern).map((name) => ({ name, kind }));
  switch (node.type) {
    case 'FunctionDeclaration':
      return named('function', node.id);
    case 'ClassDeclaration':
      return named('class', node.id);
    case 'TSEnumDeclaration':
      return named('variable', node.id);
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id, init }) =>
        named(init && isFunction(init) ? 'function' : 'variable', id),
      );
    case 'ImportDeclaration':
      return node.specifiers.flatMap(({ local }) => named('import', local));
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return symbolsOf(node.declaration);
    default:
      return [];
  }
}

function exportsOf(node: Node): string[] {
  if (node.type === 'ExportDefaultDeclaration') return ['default'];
  if (node.type === 'ExportAllDeclaration') return node.exported ? [clauseName(node.exported)] : [];
  if (node.type !== 'ExportNamedDeclaration') return [];
  const listed = node.specifiers.map(({ exported }) => clauseName(exported));
  return [...listed, ...symbolsOf(node.declaration).map(({ name }) => name)];
}

function neededNames(node: Node): string[] {
  const specifiers: Node[] = 'specifiers' in node ? node.specifiers : [];
  return specifiers.flatMap((specifier) => {
    if (specifier.type === 'ImportDefaultSpecifier') return 'default';
    if (specifier.type === 'ImportSpecifier') return clauseName(specifier.imported);
    return specifier.type === 'ExportSpecifier' ? clauseName(specifier.local) : [];
  });
}

function importKindOf(node: Node): ImportFact['kind'] {
  if (node.type === 'ImportExpression') return 'dynamic';
  return node.type === 'ExportAllDeclaration' && !node.exported ? 'export-all' : 'static';
}

export function analyse({ program, text, sourceType }: ParsedSource): ModuleFacts {
  const lines = lineIndexOf(text);
  const imports: ImportFact[] = [];
  const visit = (node: Node): void => {
    const source = 'source' in node && !isTypeOnly(node) ? (node.source as Node | null) : null;
    const specifier = stringValueOf(source);
    if (!source || specifier === undefined) return;
    const place = lines.positionAt(source.start);
    imports.push({ specifier, names: neededNames(node), kind: importKindOf(node), ...place });
  };
  // Only a dynamic import can be nested, and most large bundles have none.
  if (/\bimport\s*[(/]/.test(text)) walk(program, visit);
  else program.body.forEach(visit);
  const symbols = new Map(program.body.flatMap(symbolsOf).map((symbol) => [symbol.name, symbol]));
  return {
    isModule: sourceType === 'module',
    mayBeCommonJs: sourceType !== 'module' && /\bexports\b/.test(text),
    imports,
    exports: program.body.flatMap(exportsOf),
    symbols: [...symbols.values()],
  };
}
