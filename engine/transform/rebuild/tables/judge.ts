// Whether the sources of a factory are all of it.
import { shorten } from '../../../support/text.ts';
import { isForeign } from '../entries.ts';
import { DOES_NOT_FIT } from '../refusal.ts';
import { loadsOfStandIn } from '../stand-ins.ts';
import { LIFTED, type TableLinker } from './link.ts';
import type { Unit } from './units.ts';

/** The sources and stand-ins that the build joins in a factory, and the lifted files they import. */
export function reachOf(
  linker: TableLinker,
  { root, faces }: Unit,
): { joined: Set<string>; imported: Set<string> } {
  const { pool, standIns, targets } = linker;
  const outside = new Map(
    [...linker.faces].flatMap(([file, { source }]) =>
      faces?.has(file) ? [] : [[source.path, file]],
    ),
  );
  const joined = new Set([faces?.get(root)?.source.path ?? '']);
  const imported = new Set<string>();
  for (const file of joined) {
    const [standIn, source] = [standIns.get(file), pool.files.get(file)];
    const requests = (source && pool.factsOf(source)?.requests) ?? [];
    const loads = standIn
      ? loadsOfStandIn(standIn)
      : requests.flatMap((request) => (request.isStatic && targets.get(request)) || []);
    for (const target of loads) {
      const lifted = target.startsWith(LIFTED) ? target.slice(LIFTED.length) : outside.get(target);
      if (lifted === undefined) joined.add(target);
      else imported.add(lifted);
    }
  }
  return { joined, imported };
}

function objectionTo(linker: TableLinker, unit: Unit): string | undefined {
  const { joined, imported } = reachOf(linker, unit);
  const { deployed, members, pieces } = unit;
  const stray = [...members].find((member) => !joined.has(member.path));
  if (stray) return `Its module holds code of ${stray.path}, to which no import in the maps leads`;
  const lost = [...linker.lifted.factoryOf(unit.root).imported].find(
    (file) => !imported.has(file) && linker.faces.has(file),
  );
  if (lost)
    return `${DOES_NOT_FIT}: it lacks the deployed import of ${linker.faces.get(lost)?.source.path}`;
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
