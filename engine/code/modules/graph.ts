// The one module graph: parsed modules, joined by what their imports resolve to.
import { type Binding, bindingOf, bindingsOf } from '../bindings.ts';
import type { ParsedSource } from '../parse.ts';
import type { Node } from '../walk.ts';
import { type Imported, exportsOf, importOf, sourceOfExport } from './syntax.ts';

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

/** A module's own exports, and those that it passes on with `export *`. */
export function exportNamesOf(module: LinkedModule): string[] {
  const modules = new Set([module]);
  const names = new Set<string>();
  for (const one of modules) {
    const { named, stars } = exportsOf(one.source);
    for (const name of named.keys()) if (one === module || name !== 'default') names.add(name);
    for (const specifier of stars) modules.add(one.imports.get(specifier) ?? one);
  }
  return [...names];
}

/** Follows an export through any re-exports. `seen` ends a circle of them. */
export function exportOf(
  module: LinkedModule,
  name: string,
  seen = new Set<string>(),
): Target | undefined {
  const key = `${module.source.file}\0${name}`;
  if (seen.has(key)) return undefined;
  seen.add(key);
  const found = sourceOfExport(module.source, name);
  if (Array.isArray(found))
    return found.map((imported) => followImport(module, imported, seen)).find(Boolean);
  if (found.type !== 'Identifier') return found;
  bindingsOf(module.source);
  const binding = bindingOf(found);
  return binding && follow(module, binding, seen);
}

function followImport(
  module: LinkedModule,
  { specifier, name }: Imported,
  seen?: Set<string>,
): Target | undefined {
  const from = module.imports.get(specifier);
  return from && name !== '*' ? exportOf(from, name, seen) : from;
}

/** Follows an imported binding to its declaration. Any other binding leads to itself. */
export function follow(
  module: LinkedModule,
  binding: Binding,
  seen?: Set<string>,
): Target | undefined {
  const imported = importOf(binding);
  return imported ? followImport(module, imported, seen) : binding;
}
