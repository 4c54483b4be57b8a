// Whether the sources of a factory are all of it.
import { shorten } from '../../../support/text.ts';
import { isForeign } from '../entries.ts';
import { DOES_NOT_FIT } from '../refusal.ts';
import { loadsOfStandIn } from '../stand-ins.ts';
import { findWrongExport } from './exports.ts';
import { LIFTED, type TableLinker } from './link.ts';
import type { Unit } from './units.ts';

/** The sources and stand-ins that the build joins in a factory, and the lifted files they import. */
export function reachOf(
  linker: TableLinker,
  { root, faces }: Unit,
): { joined: Set<string>; imported: Set<string>; inOrder: string[] } {
  const { pool, standIns, targets } = linker;
  const outside = new Map(
    [...linker.faces].flatMap(([file, { source }]) =>
      faces?.has(file) ? [] : [[source.path, file]],
    ),
  );
  const [joined, imported, unordered] = [new Set<string>(), new Set<string>(), new Set<string>()];
  // No author gave the imports of a stand-in their order.
  const enter = (file: string, isOrdered: boolean): void => {
    const lifted = file.startsWith(LIFTED) ? file.slice(LIFTED.length) : outside.get(file);
    if (lifted !== undefined) {
      if (!isOrdered) unordered.add(lifted);
      return void imported.add(lifted);
    }
    if (joined.has(file)) return;
    joined.add(file);
    const [standIn, source] = [standIns.get(file), pool.files.get(file)];
    const requests = (source && pool.factsOf(source)?.requests) ?? [];
    const loads = standIn
      ? loadsOfStandIn(standIn)
      : requests.flatMap((request) => (request.isStatic && targets.get(request)) || []);
    for (const target of loads) enter(target, isOrdered && !standIn);
  };
  enter(faces?.get(root)?.source.path ?? '', true);
  return { joined, imported, inOrder: [...imported].filter((file) => !unordered.has(file)) };
}

function objectionTo(linker: TableLinker, unit: Unit): string | undefined {
  const { joined, imported, inOrder } = reachOf(linker, unit);
  const { deployed, members, pieces } = unit;
  const stray = [...members].find((member) => !joined.has(member.path));
  if (stray) return `Its module holds code of ${stray.path}, to which no import in the maps leads`;
  const loaded = [...linker.lifted.factoryOf(unit.root).imported];
  const lost = loaded.find((file) => !imported.has(file) && linker.faces.has(file));
  if (lost)
    return `${DOES_NOT_FIT}: it lacks the deployed import of ${linker.faces.get(lost)?.source.path}`;
  const deployedOrder = loaded.filter((file) => inOrder.includes(file));
  const moved = inOrder
    .filter((file) => loaded.includes(file))
    .find((file, at) => file !== deployedOrder[at]);
  if (moved) return `${DOES_NOT_FIT}: it imports ${moved} earlier than the deployed code does`;
  const wrong = findWrongExport(linker, unit);
  if (wrong) return `${DOES_NOT_FIT}: the export ${wrong} is not the deployed one`;
  const foreign = pieces.find((piece) => isForeign(linker.tracer, deployed, piece));
  const text = foreign && shorten(deployed.bundle.text.slice(foreign.start, foreign.end), 60);
  return text && unit.factory ? `Its module has code that no source gave: ${text}` : undefined;
}

export function blameIncomplete(linker: TableLinker): void {
  for (const unit of linker.standing) {
    const source = unit.faces?.get(unit.root)?.source;
    const objection = objectionTo(linker, unit);
    if (source && objection) linker.blame(source, objection);
  }
}
