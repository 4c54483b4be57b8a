// Names the exports of a factory. A key that a minifier made gives way to the variable's own name.
import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { hazardsOf } from '../../../code/hazards.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { scopesOf } from '../../../code/scope.ts';
import { isMangledName } from '../../../inspect/progress/classify.ts';
import { isUsableName } from '../../codemod/rename/identifier.ts';
import { refuse } from '../../vendor/rewrite/module-edits.ts';
import { type Glue, type Offer, exportKeyOf } from './glue.ts';
import { type TableModule, sourceOf } from './model.ts';
import { type Shape, gluesOf } from './shape.ts';

export interface Exported {
  /** What importers call it. */
  readonly name: string;
  /** The variable that it exports. Without one, its value is an import or is written in its place. */
  readonly binding?: Binding;
}

export interface Names {
  readonly exported: ReadonlyMap<Offer, Exported>;
  readonly renamed: ReadonlyMap<Binding, string>;
  /** Every name that the factory has a use for. */
  readonly taken: ReadonlySet<string>;
}

export function namesIn(source: ParsedSource): Set<string> {
  const declared = bindingsOf(source).all.map(({ name }) => name);
  return new Set([
    ...declared,
    ...scopesOf(source).global.through.map(({ identifier }) => identifier.name),
  ]);
}

/** Gives short names that no module uses, so that each importer can take one as it is. */
export function shortNames(modules: readonly TableModule[]): () => string {
  const used = new Set(modules.flatMap(({ body }) => (body ? [...namesIn(body.source)] : [])));
  const letters = 'abcdefghijklmnopqrstuvwxyz';
  let count = 0;
  return () => {
    for (;;) {
      const name = `${letters[count % letters.length]}${Math.floor(count++ / letters.length) + 1}`;
      if (!used.has(name)) return name;
    }
  };
}

export function nameExports(
  module: TableModule,
  shape: Shape,
  isOpen: boolean,
  fresh: () => string,
): Names {
  const source = sourceOf(module);
  const taken = namesIn(source);
  const { top, global } = scopesOf(source);
  const isOuter = (name: string): boolean =>
    top.set.has(name) || global.through.some(({ identifier }) => identifier.name === name);
  const imported = new Set(
    shape.pieces.flatMap(({ requires }) =>
      requires.flatMap(({ object, getter }) => [object, getter]),
    ),
  );
  const read = new Set(shape.reads.map(exportKeyOf));
  const exported = new Map<Offer, Exported>();
  const renamed = new Map<Binding, string>();
  const given = new Set<string>();

  const nameOf = (offer: Offer, glue: Glue, used: Set<string>): Exported => {
    const { key, value, isLive } = offer;
    const isRead = glue.kind === 'assigned' && read.has(key);
    const found = isRead ? undefined : bindingOf(value);
    const binding = imported.has(found) ? undefined : found;
    const keepsKey = isOpen || key === 'default' || !isMangledName(key);
    if (!binding) {
      const name = keepsKey ? key : fresh();
      const isFree =
        isUsableName(name) && !given.has(name) && !(isRead ? taken.has(name) : isOuter(name));
      if (!isLive && !isFree && (name !== 'default' || isRead))
        refuse(`its export ${key} cannot be a variable`);
      if (!isLive) given.add(name);
      return { name };
    }
    const local = renamed.get(binding) ?? binding.name;
    const canRename =
      isMangledName(local) && !renamed.has(binding) && !hazardsOf(source).has(binding);
    const name = keepsKey ? key : canRename || used.has(local) ? fresh() : local;
    if (
      canRename &&
      isUsableName(name) &&
      !taken.has(name) &&
      !given.has(name) &&
      !(isOpen && isMangledName(name))
    ) {
      renamed.set(binding, name);
      given.add(name);
    }
    return { name, binding };
  };
  for (const piece of shape.pieces) {
    const glues = gluesOf(piece);
    const used = new Set(
      glues
        .flatMap(({ offers }) => offers.map(({ key }) => key))
        .filter((key) => !isMangledName(key)),
    );
    for (const glue of glues) {
      for (const offer of glue.offers) {
        const one = nameOf(offer, glue, used);
        used.add(one.name);
        exported.set(offer, one);
      }
    }
  }
  return { exported, renamed, taken: new Set([...taken, ...given]) };
}
