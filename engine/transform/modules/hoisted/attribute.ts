import type { ParsedSource } from '../../../code/parse.ts';
import { librariesIn, packageFinder } from '../../../packages/identify/scan.ts';
import { unitsOfLibrary } from '../../vendor/move/assign.ts';
import type { Origins } from '../origins.ts';
import { type Graph, type Unit, isBareVar } from './graph.ts';
import { attributeRuntime } from './runtime.ts';

function attributeBySignature(
  source: ParsedSource,
  { units, homeOf }: Graph,
  lazy: ReadonlySet<Unit>,
): void {
  const libraries = librariesIn(source);
  if (libraries.length === 0) return;
  const byNode = new Map(units.map((unit) => [unit.node, unit]));
  const nodes = [...byNode.keys()].sort((a, b) => a.start - b.start);
  const packageOf = packageFinder(source);
  for (const library of libraries) {
    const origin = { packageName: library.signature.name };
    for (const node of unitsOfLibrary(nodes, library)) (byNode.get(node) as Unit).origin = origin;
  }
  for (const unit of lazy) {
    const packageName = packageOf(unit);
    if (packageName) unit.origin = { packageName };
  }
  // A library never asks for the app, so a module that it asks for is a library too.
  const known = units.filter(({ origin }) => origin);
  for (const unit of known) {
    for (const needed of [...unit.uses].map((binding) => homeOf.get(binding))) {
      if (!needed || needed.origin || !lazy.has(needed)) continue;
      needed.origin = unit.origin;
      known.push(needed);
    }
  }
}

/** Sets each unit's origin, from the source map where there is one, or else from signatures. */
export function attribute(
  source: ParsedSource,
  graph: Graph,
  lazy: ReadonlySet<Unit>,
  origins: Origins | undefined,
): void {
  if (origins) {
    const originAt = origins.finderFor(source);
    for (const unit of graph.units) unit.origin = originAt(unit);
  } else {
    attributeBySignature(source, graph, lazy);
  }
  attributeRuntime(source, graph, lazy);
  // A bare `var` stands before the unit that fills it.
  graph.units.toReversed().forEach((unit, index, reversed) => {
    if (isBareVar(unit)) unit.origin = reversed[index - 1]?.origin;
  });
}
