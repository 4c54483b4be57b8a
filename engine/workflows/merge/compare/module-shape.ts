import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { isExportedDeclaration } from '../../../code/hazards.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import type { Node } from '../../../code/walk.ts';
import { withoutEmptyStatements } from '../../../code/compare.ts';

export interface NamedImport {
  readonly specifier: string;
  readonly name: string;
}

/** A module with the ways of spelling an export evened out. */
export interface ModuleShape {
  /** With `export` taken off declarations, and lists of local exports left out. */
  readonly statements: readonly Node[];
  readonly exports: ReadonlyMap<string, Binding | undefined>;
  /** In source order. */
  readonly imports: readonly NamedImport[];
}

export function outsideNameOf(node: Node): string {
  return node.type === 'Identifier' ? node.name : String((node as { value?: unknown }).value);
}

export function shapeOf(source: ParsedSource): ModuleShape {
  const exported = bindingsOf(source).all.filter(isExportedDeclaration);
  const exports = new Map<string, Binding | undefined>(
    exported.map((found) => [found.name, found]),
  );
  const imports: NamedImport[] = [];
  const statements = withoutEmptyStatements(source.program.body).flatMap((statement): Node[] => {
    if (statement.type === 'ImportDeclaration') {
      for (const item of statement.specifiers) {
        if (item.type !== 'ImportSpecifier') continue;
        imports.push({ specifier: statement.source.value, name: outsideNameOf(item.imported) });
      }
    }
    if (statement.type !== 'ExportNamedDeclaration' || statement.source) return [statement];
    for (const { exported: name, local } of statement.specifiers) {
      exports.set(outsideNameOf(name), bindingOf(local));
    }
    return statement.declaration ? [statement.declaration] : [];
  });
  return { statements, exports, imports };
}
