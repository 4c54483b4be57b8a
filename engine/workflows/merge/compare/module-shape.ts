import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { type Imported, exportsOf, loadsOf } from '../../../code/modules/syntax.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import type { Node } from '../../../code/walk.ts';
import { withoutEmptyStatements } from '../../../code/compare.ts';

/** A module with the ways of spelling an export evened out. */
export interface ModuleShape {
  /** With `export` taken off declarations, and lists of local exports left out. */
  readonly statements: readonly Node[];
  readonly exports: ReadonlyMap<string, Binding | undefined>;
  /** In source order. */
  readonly imports: readonly Imported[];
}

export function shapeOf(source: ParsedSource): ModuleShape {
  bindingsOf(source);
  const exports = new Map<string, Binding | undefined>();
  for (const [name, { node, local }] of exportsOf(source).named) {
    if (local && node.type !== 'ExportDefaultDeclaration') exports.set(name, bindingOf(local));
  }
  const imports = loadsOf(source).flatMap(({ specifier, takes }) =>
    takes.flatMap(({ name, node }) => (node.type === 'ImportSpecifier' ? { specifier, name } : [])),
  );
  const statements = withoutEmptyStatements(source.program.body).flatMap((statement): Node[] => {
    if (statement.type !== 'ExportNamedDeclaration' || statement.source) return [statement];
    return statement.declaration ? [statement.declaration] : [];
  });
  return { statements, exports, imports };
}
