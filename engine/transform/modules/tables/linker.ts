// Decides how each module is written, as far as that depends on the others.
import type { ParsedSource } from '../../../code/parse.ts';
import { spanAt } from '../../../code/spans.ts';
import { codeOf, messageOf } from '../../../support/errors.ts';
import { UNSAFE } from '../../vendor/rewrite/module-edits.ts';
import type { Id } from './find.ts';
import { type Link, loadedBy, passedOnBy } from './links.ts';
import { type TableModule, isAtLeast, lower, lowerByOne, sourceOf, targetOf } from './model.ts';
import type { Require } from './requires.ts';
import { type Shape, gluesOf, shapeOf } from './shape.ts';
import { type Face, type Takes, takesOf } from './takes.ts';

/** A module as another asks for it. */
export interface Target {
  readonly module: TableModule;
  readonly id: Id;
}

export interface Linked {
  /** For those that are ES modules. */
  readonly shapes: ReadonlyMap<TableModule, Shape>;
  readonly takes: ReadonlyMap<Require, Takes>;
  /** Code reads their exports by key, other than through an import. */
  readonly open: ReadonlySet<TableModule>;
}

/** Runs some work on a module. If that is refused, it is tried in fewer files, or as CommonJS. */
export function orCommon<Result>(
  module: TableModule,
  work: () => Result,
  files = 1,
): Result | undefined {
  try {
    return work();
  } catch (error) {
    const isRefusal = codeOf(error) === UNSAFE;
    if (!isRefusal && codeOf(error) !== 'bad-edit') throw error;
    const reason = isRefusal ? messageOf(error) : 'its imports and exports overlap';
    if (files > 1) lowerByOne(module, files, reason);
    else lower(module, 'common', reason);
    return undefined;
  }
}

/** Turbopack fetches a lazy module through a loader of its own. */
export function targetOfLink(importer: TableModule, { id, kind }: Link): Target | undefined {
  const sourceAt = (one: Id | undefined): ParsedSource | undefined =>
    importer.neighbours.get(String(one))?.body?.source;
  const loader = kind === 'lazy' && importer.bundler === 'turbopack' && sourceAt(id);
  const loaded = loader ? loadedBy(loader) : id;
  const entry = loader && sourceAt(loaded);
  const wanted = (entry ? passedOnBy(entry) : undefined) ?? loaded;
  const module = wanted === undefined ? undefined : targetOf(importer, wanted);
  return module && { module, id: module.ids.find((one) => String(one) === String(wanted)) as Id };
}

export function faceOf({ module, id }: Target, shapes: Linked['shapes']): Face {
  const piece = shapes.get(module)?.pieces.find((one) => one.id === id);
  if (!piece)
    return {
      kind: 'common',
      isFlagged: /__esModule|require\.[rds]\((exports|\[)/.test(sourceOf(module).text),
    };
  const glues = gluesOf(piece);
  if (glues.some(({ kind }) => kind === 'whole')) return { kind: 'value' };
  return {
    kind: 'module',
    keys: new Set(glues.flatMap(({ offers }) => offers.map(({ key }) => key))),
  };
}

function isInCycle(start: TableModule): boolean {
  const next = (module: TableModule): TableModule[] =>
    module.links.flatMap(({ id, kind }) =>
      kind === 'lazy' ? [] : (module.neighbours.get(String(id)) ?? []),
    );
  const reached = new Set(next(start));
  for (const module of reached) for (const other of next(module)) reached.add(other);
  return reached.has(start);
}

/** A library that was written as CommonJS stays so. */
function isWorthLifting(module: TableModule): boolean {
  return !module.origin.packageName || /require\.[ds]\(/.test(sourceOf(module).text);
}

export class Linker {
  readonly #modules: readonly TableModule[];
  readonly #shapes = new Map<TableModule, { state: string; shape: Shape | undefined }>();

  constructor(modules: readonly TableModule[]) {
    this.#modules = modules;
  }

  link(): Linked {
    for (;;) {
      const before = this.#modules.map(({ level }) => level).join();
      const linked = this.#attempt();
      if (this.#modules.map(({ level }) => level).join() === before) return linked;
    }
  }

  #shapeOf(module: TableModule): Shape | undefined {
    if (!isAtLeast(module, 'module')) return undefined;
    if (!isWorthLifting(module)) return void lower(module, 'common', '');
    const state = module.level + module.links.filter(({ id }) => targetOf(module, id)).length;
    const known = this.#shapes.get(module);
    if (known?.state === state) return known.shape;
    const shape = orCommon(module, () => shapeOf(module));
    const isWhole = shape?.pieces.some((piece) =>
      gluesOf(piece).some(({ kind }) => kind === 'whole'),
    );
    if (isWhole && isInCycle(module))
      lower(module, 'common', 'it replaces `module.exports` within a cycle of imports');
    this.#shapes.set(module, { state, shape });
    return shape;
  }

  #attempt(): Linked {
    const shapes = new Map<TableModule, Shape>();
    const takes = new Map<Require, Takes>();
    const open = new Set<TableModule>();
    for (const module of this.#modules) {
      const shape = this.#shapeOf(module);
      if (shape) shapes.set(module, shape);
    }
    for (const module of this.#modules.filter((one) => isAtLeast(one, 'common'))) {
      const requires = shapes.get(module)?.pieces.flatMap((piece) => piece.requires) ?? [];
      const byLink = new Map(requires.map((one) => [one.link, one]));
      const units = requires
        .flatMap((one) => one.units.map(({ node }) => node))
        .sort((a, b) => a.start - b.start);
      for (const link of module.links) {
        const target = targetOfLink(module, link);
        if (!target) continue;
        const face = faceOf(target, shapes);
        const require = byLink.get(link);
        const taken =
          require &&
          orCommon(module, () => takesOf(require, face, (use) => !!spanAt(units, use.start)));
        if (require && taken) takes.set(require, taken);
        const isNamespace = taken ? taken.wholeIs === '*' && taken.whole.length > 0 : true;
        if (isNamespace) open.add(target.module);
        if (isNamespace && face.kind === 'value' && (require || link.kind !== 'require')) {
          lower(
            target.module,
            'common',
            'it replaces `module.exports`, which another module takes for a namespace',
          );
        }
      }
    }
    return { shapes, takes, open };
  }
}
