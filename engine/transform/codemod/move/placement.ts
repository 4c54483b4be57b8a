// Which file each top-level statement ends up in, and whether a module system allows that.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { hazardsOf, HAZARDS } from '../../../code/hazards.ts';
import { factoriesCalledIn } from '../../../code/jsx-pragma.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { isFunction, walk } from '../../../code/walk.ts';
import { DrydockError } from '../../../support/errors.ts';
import { type Graph, type Unit, graphOf } from '../../modules/hoisted/graph.ts';
import { refuseMove } from './paths.ts';

export interface Placement extends Graph {
  readonly moved: readonly Unit[];
  fileOf(unit: Unit | undefined): string;
}

/** `targets` gives the names for each file. */
export function placeUnits(
  source: ParsedSource,
  targets: ReadonlyMap<string, readonly string[]>,
): Placement {
  const graph = graphOf(source);
  for (const { node, uses } of graph.units) {
    for (const factory of factoriesCalledIn(source, node))
      if (factory.scope.block === source.program) uses.add(factory);
  }
  const byName = new Map([...graph.homeOf].map(([{ name }, unit]) => [name, unit]));
  const files = new Map<Unit | undefined, string>();
  for (const [target, names] of targets) {
    if (target === source.file)
      refuseMove(`${names[0]} is in ${target} already. Name another file.`);
    for (const name of names) {
      const unit = byName.get(name);
      if (!unit) {
        throw new DrydockError(
          'not-found',
          `${source.file} declares no ${name} at its top level. Check the spelling.`,
        );
      }
      if ((files.get(unit) ?? target) !== target)
        refuseMove(`The declaration of ${name} is given two files. Choose one.`);
      files.set(unit, target);
    }
  }
  const placement: Placement = {
    ...graph,
    moved: graph.units.filter((unit) => files.has(unit)),
    fileOf: (unit) => files.get(unit) ?? source.file,
  };
  checkWrites(placement);
  for (const unit of placement.moved) checkLoadOrder(source, placement, unit);
  for (const binding of placement.moved.flatMap(({ declares }) => [...declares])) {
    const hazard = hazardsOf(source).get(binding);
    if (hazard === 'eval') refuseMove(`${binding.name} must stay: ${HAZARDS[hazard]}.`);
  }
  return placement;
}

function checkWrites({ units, homeOf, fileOf }: Placement): void {
  for (const unit of units) {
    for (const binding of unit.writes) {
      if (fileOf(homeOf.get(binding)) === fileOf(unit)) continue;
      const [writer] = unit.declares;
      refuseMove(
        `${writer?.name ?? 'A top-level statement'} assigns to ${binding.name}, and an import ` +
          'cannot be assigned to. Keep the two in one file.',
      );
    }
  }
}

/** The bindings that a declaration reads as it runs, and not only in functions that it makes. */
function readAtOnce({ node }: Unit): Binding[] {
  const read: Binding[] = [];
  walk(node, (inner) => {
    const binding = bindingOf(inner);
    if (binding) read.push(binding);
    return !isFunction(inner);
  });
  return read;
}

/** The file that moved code leaves comes to import it, and so runs after it. */
function checkLoadOrder(source: ParsedSource, { homeOf, fileOf }: Placement, unit: Unit): void {
  const early = readAtOnce(unit).filter((binding) => {
    const home = homeOf.get(binding);
    return home && fileOf(home) === source.file && binding.kind !== 'function';
  });
  if (early.length === 0) return;
  const [declared] = unit.declares;
  const names = [...new Set(early.map(({ name }) => name))].join(', ');
  refuseMove(
    `${declared?.name} reads ${names} as it loads, before ${source.file} would have run. ` +
      `Move ${names} with it.`,
  );
}
