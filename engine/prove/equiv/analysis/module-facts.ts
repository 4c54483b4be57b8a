import {
  type Load,
  clauseName,
  declaredBy,
  exportsOf,
  isTypeOnly,
  loadsOf,
} from '../../../code/modules/syntax.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { type Position, lineIndexOf } from '../../../code/positions.ts';
import { type Node, isFunction } from '../../../code/walk.ts';

export interface ImportFact extends Position {
  readonly specifier: string;
  /** The names that it needs the target to export. */
  readonly names: readonly string[];
  readonly kind: Load['kind'];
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

function symbolsOf(node: Node | null): SymbolFact[] {
  if (!node || isTypeOnly(node)) return [];
  const named = (kind: SymbolFact['kind'], pattern: Node | null): SymbolFact[] =>
    declaredBy(pattern).map((id) => ({ name: clauseName(id), kind }));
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

export function analyse(source: ParsedSource): ModuleFacts {
  const { program, text, sourceType } = source;
  const lines = lineIndexOf(text);
  const imports = loadsOf(source)
    // A browser has no `require`, so a call by that name is the app's own business.
    .filter(({ kind, isType }) => kind !== 'require' && !isType)
    .map(({ specifier, kind, takes, start }) => {
      const names = takes.map(({ name }) => name).filter((name) => name !== '*');
      return { specifier, names, kind, ...lines.positionAt(start) };
    });
  const symbols = new Map(program.body.flatMap(symbolsOf).map((symbol) => [symbol.name, symbol]));
  return {
    isModule: sourceType === 'module',
    mayBeCommonJs: sourceType !== 'module' && /\bexports\b/.test(text),
    imports,
    exports: [...exportsOf(source).named.keys()],
    symbols: [...symbols.values()],
  };
}
