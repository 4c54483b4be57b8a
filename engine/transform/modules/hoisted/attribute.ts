import type { ParsedSource } from '../../../code/parse.ts';
import { packageFinder } from '../../../packages/identify/scan.ts';
import type { Signature } from '../../../packages/identify/signature-file.ts';
import type { Origins } from '../origins.ts';
import { type Graph, type Unit, isBareVar } from './graph.ts';
import { attributeRuntime } from './runtime.ts';

function attributeBySignature(
  source: ParsedSource,
  { units }: Graph,
  signatures: readonly Signature[] | undefined,
): void {
  const packageOf = packageFinder(source, signatures);
  for (const unit of units) {
    const packageName = packageOf(unit);
    if (packageName) unit.origin = { packageName };
  }
}

/** Sets each unit's origin, from the source map where there is one, or else from signatures. */
export function attribute(
  source: ParsedSource,
  graph: Graph,
  lazy: ReadonlySet<Unit>,
  origins: Origins | undefined,
  signatures?: readonly Signature[],
): void {
  if (origins) {
    const originAt = origins.finderFor(source);
    for (const unit of graph.units) unit.origin = originAt(unit);
  } else {
    attributeBySignature(source, graph, signatures);
  }
  attributeRuntime(source, graph, lazy);
  // A bare `var` stands before the unit that fills it.
  graph.units.toReversed().forEach((unit, index, reversed) => {
    if (isBareVar(unit)) unit.origin = reversed[index - 1]?.origin;
  });
}
