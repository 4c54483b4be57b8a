import { type Binding, bindingOf, bindingsOf } from '../bindings.ts';
import type { ParsedSource } from '../parse.ts';
import { type Node, stringValueOf } from '../walk.ts';

export interface LinkedModule {
  readonly source: ParsedSource;
  /** The modules that it imports, by specifier. */
  readonly imports: Map<string, LinkedModule>;
}

/** What a name leads to: a binding, a module's namespace, or `export default <expression>`. */
export type Target = Binding | LinkedModule | Node;

export function isModule(target: Target | undefined): target is LinkedModule {
  return target !== undefined && 'imports' in target;
}

export function isBinding(target: Target | undefined): target is Binding {
  return target !== undefined && 'defs' in target;
}

function nameOf(node: Node): string {
  return node.type === 'Identifier' ? node.name : (stringValueOf(node) ?? '');
}

function declaredBy(declaration: Node | null): Node[] {
  if (declaration?.type === 'VariableDeclaration')
    return declaration.declarations.map(({ id }) => id);
  return declaration && 'id' in declaration && declaration.id ? [declaration.id] : [];
}

type Lookup = () => Target | undefined;

interface Exports {
  readonly named: Map<string, Lookup>;
  readonly stars: LinkedModule[];
}

const tables = new WeakMap<LinkedModule, Exports>();

function readExports(module: LinkedModule): Exports {
  bindingsOf(module.source);
  const table: Exports = { named: new Map(), stars: [] };
  const local = (id: Node): Lookup => {
    const binding = bindingOf(id);
    return () => binding && follow(module, binding);
  };
  for (const statement of module.source.program.body) {
    const from = module.imports.get(
      stringValueOf('source' in statement ? statement.source : null) ?? '',
    );
    if (statement.type === 'ExportAllDeclaration' && from) {
      if (statement.exported) table.named.set(nameOf(statement.exported), () => from);
      else table.stars.push(from);
    } else if (statement.type === 'ExportDefaultDeclaration') {
      const { declaration } = statement;
      const id =
        declaration.type === 'Identifier' ? declaration : 'id' in declaration && declaration.id;
      table.named.set('default', id ? local(id) : () => declaration);
    } else if (statement.type === 'ExportNamedDeclaration') {
      for (const specifier of statement.specifiers) {
        const name = nameOf(specifier.local);
        const lookup = statement.source
          ? () => from && exportOf(from, name)
          : local(specifier.local);
        table.named.set(nameOf(specifier.exported), lookup);
      }
      for (const id of declaredBy(statement.declaration)) table.named.set(nameOf(id), local(id));
    }
  }
  return table;
}

function exportsOf(module: LinkedModule): Exports {
  const table = tables.get(module) ?? readExports(module);
  tables.set(module, table);
  return table;
}

/** A module and all that it re-exports with `export *`. */
function withStars(module: LinkedModule): Exports[] {
  const modules = new Set([module]);
  for (const one of modules) for (const star of exportsOf(one).stars) modules.add(star);
  return [...modules].map(exportsOf);
}

export function exportNamesOf(module: LinkedModule): string[] {
  const [own, ...stars] = withStars(module).map(({ named }) => [...named.keys()]);
  return [...new Set([...(own ?? []), ...stars.flat().filter((name) => name !== 'default')])];
}

export function exportOf(module: LinkedModule, name: string): Target | undefined {
  const lookup = exportsOf(module).named.get(name);
  if (lookup) return lookup();
  return withStars(module)
    .find(({ named }) => named.has(name))
    ?.named.get(name)?.();
}

/** Follows an imported binding to its declaration. Any other binding leads to itself. */
export function follow(module: LinkedModule, binding: Binding): Target | undefined {
  const { node, parent } = binding.defs[0] ?? {};
  if (parent?.type !== 'ImportDeclaration') return binding;
  const from = module.imports.get(parent.source.value);
  if (!from) return undefined;
  if (node?.type === 'ImportSpecifier') return exportOf(from, nameOf(node.imported));
  return node?.type === 'ImportDefaultSpecifier' ? exportOf(from, 'default') : from;
}
