// Finds the runs of a function's statements that can become functions of their own.
import type { Binding } from '../../../code/bindings.ts';
import type { Scope } from '../../../code/scope.ts';
import { isFunction, walk } from '../../../code/walk.ts';
import { outerThisIn } from '../../vendor/rewrite/module-edits.ts';
import { spanAt, totalLength } from '../../../code/spans.ts';
import { type Graph, type Unit, firstRuns, isBareVar } from '../hoisted/graph.ts';

const SMALLEST_STRETCH = 1500;
const LIBRARY = '';

export interface Stretch {
  readonly units: readonly Unit[];
  /** Indexes into the graph. The call takes the place of the last unit. */
  readonly first: number;
  readonly last: number;
  /** The app's source file that it came from. Undefined for library code. */
  readonly path?: string;
}

/** What each unit may be grouped by: its own source file, or being a library's. */
function groupsOf(units: readonly Unit[]): Map<Unit, string> {
  const groups = new Map<Unit, string>();
  let ownPath: string | undefined;
  for (const unit of units) {
    const { packageName, path } = unit.origin ?? {};
    if (!packageName) ownPath = path ?? ownPath;
    // The helpers that a compiler copies into each file are too small to stand alone.
    else if (totalLength([unit]) >= SMALLEST_STRETCH || !isPlaceless(unit)) ownPath = undefined;
    const group = ownPath ?? (packageName ? LIBRARY : undefined);
    if (group !== undefined) groups.set(unit, group);
  }
  return groups;
}

/** It means what it does only in the function that it stands in. */
function isRooted({ node }: Unit): boolean {
  let found = outerThisIn(node).length > 0;
  walk(node, (inner) => {
    const isFlow = /^(ReturnStatement|(Await|Yield)Expression)$/.test(inner.type);
    found ||= isFlow || (inner.type === 'ForOfStatement' && inner.await);
    return !isFunction(inner);
  });
  return found;
}

/** Hoisted, so it can stay behind without parting the code around it. */
function isPlaceless(unit: Unit): boolean {
  return isBareVar(unit) || unit.node.type === 'FunctionDeclaration';
}

function stretchesOf(units: readonly Unit[], movable: ReadonlyMap<Unit, string>): Stretch[] {
  const stretches: Stretch[] = [];
  let current: { units: Unit[]; first: number; last: number; path?: string } | undefined;
  units.forEach((unit, index) => {
    const group = movable.get(unit);
    if (group === undefined) {
      if (!isPlaceless(unit)) current = undefined;
      return;
    }
    if (!current || (current.path ?? LIBRARY) !== group) {
      current = { units: [], first: index, last: index, path: group || undefined };
      stretches.push(current);
    }
    current.units.push(unit);
    current.last = index;
  });
  return stretches;
}

export function usersByBinding(units: readonly Unit[]): Map<Binding, Unit[]> {
  const users = new Map<Binding, Unit[]>();
  for (const unit of units) {
    for (const binding of unit.uses) {
      if (!users.get(binding)?.push(unit)) users.set(binding, [unit]);
    }
  }
  return users;
}

/**
 * A stretch hands out copies of its bindings when it ends. So one that other code uses must keep
 * its value from then on, and that code must not run sooner. Units that break this stay behind.
 */
export function findStretches(graph: Graph, scope: Scope): Stretch[] {
  const { units } = graph;
  const users = usersByBinding(units);
  const runsAt = firstRuns(graph);
  const argumentUses = scope.variableScope.through
    .concat(scope.set.get('arguments')?.references ?? [])
    .filter(({ identifier }) => identifier.name === 'arguments');
  const isMovable = (unit: Unit): boolean =>
    !isRooted(unit) &&
    !argumentUses.some(({ identifier }) => spanAt([unit], identifier.start)) &&
    [...unit.writes].every(({ defs }) => defs.length === 1) &&
    [...unit.declares].every(({ defs }) => defs.length === 1);
  const changesLater = ({ references }: Binding): boolean =>
    references.some((use) => use.isWrite() && use.from.variableScope !== scope);
  const movable = new Map([...groupsOf(units)].filter(([unit]) => isMovable(unit)));
  for (;;) {
    const stretches = stretchesOf(units, movable);
    const faulty = stretches.flatMap(({ units: inside, last }) => {
      if (totalLength(inside) < SMALLEST_STRETCH) return inside;
      const members = new Set(inside);
      const isUnsafe = (binding: Binding, user: Unit): boolean =>
        !members.has(user) &&
        (user.writes.has(binding) ||
          changesLater(binding) ||
          (runsAt.get(user) ?? Infinity) <= last);
      return inside.filter(({ declares }) =>
        [...declares].some((one) => users.get(one)?.some((user) => isUnsafe(one, user))),
      );
    });
    if (faulty.length === 0) return stretches;
    for (const unit of faulty) movable.delete(unit);
  }
}
