// The lines by which a source is joined to others give the bundle no token, so the fit misses them.
import { bindingOf } from '../../code/bindings.ts';
import { exportsOf } from '../../code/modules/syntax.ts';
import { findAncestor } from '../../code/parents.ts';
import type { Node } from '../../code/walk.ts';
import type { MappedSource } from './bundles.ts';
import type { Deployed } from './deployed/deployed.ts';
import { exportsOfFactory } from './deployed/webpack.ts';
import { hasEffect } from './entries.ts';
import { exportsAs, follow } from './fit/exports.ts';
import type { Linker } from './link.ts';
import { DOES_NOT_FIT } from './refusal.ts';
import { loadsOfStandIn } from './stand-ins.ts';

/** A shorter key may be one that the bundler made up. */
const MIN_KEY_LENGTH = 3;

/** What a chunk, its factories and its namespace objects export, by key. */
function offersOf({ supplier, tracer }: Linker, deployed: Deployed): [string, Node][] {
  const own = [...supplier.exportsOfChunk(deployed)];
  const namespaces = own.flatMap(([, value]) => bindingOf(value) ?? []);
  return [
    ...own,
    ...namespaces.flatMap((one) => [...(tracer.membersOf(one) ?? [])]),
    ...[...deployed.factories.values()].flatMap((factory) => [...exportsOfFactory(factory)]),
  ];
}

/** A static import is held to the deployed use of it, which an `import()` does not have. */
export function blameLazyExports(linker: Linker): void {
  const { pool, tracer } = linker;
  const lazy = new Set(
    [...linker.targets].flatMap(([{ isStatic }, target]) => (isStatic ? [] : [target])),
  );
  const offers = tracer.all.flatMap((deployed) => offersOf(linker, deployed));
  for (const [key, value] of offers.filter(([one]) => one.length >= MIN_KEY_LENGTH)) {
    const source = tracer.pieceAt(follow(value).maker)?.owner;
    if (!source || source.isVendor || !lazy.has(source.path) || pool.compiled.has(source.path))
      continue;
    const pairing = pool.pairingOf(source);
    const isOffered = pairing && (key === 'default' || exportsOf(pairing.parsed).named.has(key));
    if (isOffered && !exportsAs(pairing, key, value))
      linker.blame(source, `${DOES_NOT_FIT}: its export ${key} is not the deployed one`);
  }
}

/** The factory or else the bundle that holds a module's code. Only there is its place its turn. */
function homeOf({ tracer }: Linker, source: MappedSource): object {
  const node = tracer.piecesOf(source).at(-1)?.node;
  const isFactory = (one: Node): one is Node => tracer.isFactory(one);
  const factory = node && (tracer.isFactory(node) ? node : findAncestor(node, isFactory));
  return factory ?? source.bundle;
}

/** Where a module that does something when it loads has run in a bundle. */
function turnOf({ tracer }: Linker, source: MappedSource): number | undefined {
  const pieces = tracer.piecesOf(source);
  const declared = pieces.flatMap(({ node }) => ('id' in node && bindingOf(node.id)) || []);
  const waits = declared.some((binding) => tracer.wrappedBy(binding));
  return waits ? undefined : pieces.findLast(hasEffect)?.start;
}

/**
 * A module with one importer runs after those that this imports before it. A lost file of re-exports
 * may be a second importer, so only imports that are there for their effect are held to that.
 */
export function blameImportOrder(linker: Linker): void {
  const { pool, targets, standIns } = linker;
  const loads = [...targets.values(), ...[...standIns.values()].flatMap(loadsOfStandIn)];
  const importers = Map.groupBy(loads, (target) => target);
  for (const source of [...linker.files].filter(({ isVendor }) => !isVendor)) {
    const ownTurn = linker.tracer.piecesOf(source).at(-1)?.start ?? Infinity;
    const latest = { any: -1, bare: -1 };
    for (const request of pool.factsOf(source)?.requests ?? []) {
      const target = request.isStatic ? pool.files.get(targets.get(request) ?? '') : undefined;
      const isBeside = target && homeOf(linker, target) === homeOf(linker, source);
      const turn = isBeside ? turnOf(linker, target) : undefined;
      // One that ran after its importer is in a cycle with it.
      if (turn === undefined || turn > ownTurn) continue;
      const isBare = request.values.length === 0;
      const isLate = turn < (isBare ? latest.any : latest.bare);
      if (isLate && importers.get(target?.path)?.length === 1)
        linker.blame(source, `${DOES_NOT_FIT}: it imports ${request.specifier} too late`);
      latest.any = Math.max(latest.any, turn);
      if (isBare) latest.bare = Math.max(latest.bare, turn);
    }
  }
}
