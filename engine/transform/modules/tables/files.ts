// Gives each piece of each module a path.
import { totalLength } from '../../../code/spans.ts';
import type { Node } from '../../../code/walk.ts';
import { isMangledName } from '../../../inspect/progress/classify.ts';
import type { FileNamer, Origin } from '../file-namer.ts';
import type { Unit } from '../hoisted/graph.ts';
import { kebabCase, topicsOf } from '../topics.ts';
import type { Linked } from './linker.ts';
import type { TableModule } from './model.ts';
import { type Piece, gluesOf, isGlue } from './shape.ts';

interface Wanted {
  readonly module: TableModule;
  readonly nodes: readonly Node[];
  readonly origin: Origin;
}

/** A piece is a library's only if all of its code is. */
function originOfUnits(units: readonly Unit[]): Origin | undefined {
  const own = units.filter(({ origin }) => !origin?.packageName);
  const bySize = (own.length > 0 ? own : units).toSorted(
    (a, b) => totalLength([b]) - totalLength([a]),
  );
  return bySize.find(({ origin }) => origin)?.origin;
}

/** The readable name of what a piece exports, if it is one thing or one stands out. */
function exportedName(piece: Piece): string | undefined {
  const offers = gluesOf(piece).flatMap((glue) => glue.offers);
  const names = offers.flatMap(({ key, value }) => [
    key,
    value.type === 'Identifier' ? value.name : 'default',
  ]);
  const name = names.find((one) => one !== 'default' && !isMangledName(one));
  return name && kebabCase(name);
}

function wantedFor(module: TableModule, { shapes }: Linked): Wanted[] {
  const pieces = shapes.get(module)?.pieces;
  const { packageName } = module.origin;
  if (!pieces)
    return [{ module, nodes: module.body?.source.program.body ?? [], origin: module.origin }];
  return pieces.map((piece, index) => {
    const units = piece.items.flatMap((item) => (isGlue(item) ? item.units : item));
    const isRoot = index === pieces.length - 1;
    const known = isRoot && module.origin.path ? module.origin : originOfUnits(units);
    const fallback = isRoot && module.ids.length === 0 ? 'main' : exportedName(piece);
    const origin = {
      packageName: known?.packageName ?? packageName,
      path: known?.path ?? fallback,
    };
    return { module, nodes: units.map(({ node }) => node), origin };
  });
}

/** By module, the path of each of its pieces. The last is the factory's own. */
export function nameFiles(
  modules: readonly TableModule[],
  linked: Linked,
  namer: FileNamer,
): Map<TableModule, string[]> {
  const wanted = modules
    .filter(({ level }) => level !== 'stays')
    .flatMap((module) => wantedFor(module, linked));
  const topics = topicsOf(wanted.map(({ nodes, origin }) => (origin.path ? [] : nodes)));
  const paths = namer.claim(
    wanted.map(({ origin, nodes }, index) => {
      return {
        ...origin,
        path: origin.path ?? topics[index] ?? (nodes.length > 0 ? 'helpers' : 'index'),
      };
    }),
  );
  const files = new Map<TableModule, string[]>();
  wanted.forEach(({ module }, index) =>
    files.set(module, [...(files.get(module) ?? []), paths[index] ?? '']),
  );
  return files;
}
