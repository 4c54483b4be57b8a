// Decides which sources can be used. Each of the others gets the reason why not.
import path from 'node:path';
import { bindingOf } from '../../code/bindings.ts';
import { parentOf } from '../../code/parents.ts';
import { propertyNameOf } from '../../code/walk.ts';
import { isScriptFile } from '../../code/parse.ts';
import { lineIndexOf } from '../../code/positions.ts';
import { AngularPairing } from './angular/pairing.ts';
import type { MappedSource } from './bundles.ts';
import { deployedOf } from './deployed/deployed.ts';
import { segmentsIn } from './deployed/segments.ts';
import { dryRun } from './fit/dry-run/dry-run.ts';
import { type Links, projectOf } from './fit/dry-run/project.ts';
import { findMisfit } from './fit/fit.ts';
import type { Misfit, Pairing } from './fit/pairing.ts';
import { straysOf } from './fit/strays.ts';
import { ComponentPairing } from './components.ts';
import type { ConstantMisfit } from './fit/words.ts';
import type { Linker } from './link.ts';
import type { SourcePool } from './pool.ts';
import { DOES_NOT_FIT } from './refusal.ts';
import { isAssetFile } from './stand-ins.ts';

export const BUNDLED_BEFORE = 'It was bundled with others before the app was built';

function objectionTo(pool: SourcePool, source: MappedSource): string | undefined {
  if (source.isStyleCode) return 'A loader made it of a stylesheet';
  if (source.isMissing) return 'The map lacks its text';
  if (pool.copiesOf(source).some(({ content }) => content !== source.content))
    return 'The maps hold two different texts for it';
  const facts = pool.factsOf(source);
  if (facts) return facts.obstacle;
  const fault = pool.compiled.get(source.path)?.fault;
  if (fault) return `It does not compile: ${fault}`;
  return isScriptFile(source.path)
    ? 'Its source does not parse'
    : `Drydock cannot build this ${path.posix.extname(source.path)} file`;
}

/** The sources that cannot be built, whatever they say. */
export function findUnusable(pool: SourcePool): Map<string, string> {
  const { tracer } = pool;
  const fallen = new Map<string, string>();
  for (const source of pool.files.values()) {
    const objection = isAssetFile(source.path) ? undefined : objectionTo(pool, source);
    if (objection) fallen.set(source.path, objection);
  }
  // A package that was bundled before it was published brings the sources of its own map.
  for (const { pieces, segments } of tracer.all) {
    for (const piece of pieces) {
      const binding = piece.node.type === 'VariableDeclarator' && bindingOf(piece.node.id);
      if (!binding || !piece.owner || !tracer.wrappedBy(binding)) continue;
      const inside = new Map(
        segmentsIn(segments, piece).map(({ index, source }) => [index, source]),
      );
      inside.delete(-1);
      const isWebpacked = piece.owner.name.startsWith('webpack:');
      for (const source of inside.size > 1 || isWebpacked ? inside.values() : [])
        if (source) fallen.set(source.path, BUNDLED_BEFORE);
    }
  }
  return fallen;
}

function explain(source: MappedSource, pairing: Pairing, { offset, message }: Misfit): string {
  const { text } = pairing.parsed;
  const { length } = source.content;
  const isCompiled = pairing instanceof AngularPairing ? offset >= length : text.length !== length;
  const line =
    offset < 0 || isCompiled ? 'it' : `line ${lineIndexOf(text).positionAt(offset).line}`;
  return `${DOES_NOT_FIT}: ${line} ${message}`;
}

/** An import must lead to the declaration that the deployed code uses in its place. */
function findWrongImport(
  linker: Linker,
  source: MappedSource,
  pairing: Pairing,
): Misfit | undefined {
  const { tracer, pool } = linker;
  for (const { written, deployed, start } of pairing.anchors) {
    const imported = bindingOf(written);
    if (imported?.kind !== 'import') continue;
    const member = parentOf(written);
    const declared = linker.declarationOf(source, imported, member && propertyNameOf(member));
    const variable = declared && tracer.variableIn(deployed);
    const origin = variable && tracer.originOf(variable);
    if (!declared || !origin || origin === declared) continue;
    const home = pool.sourceOf(declared);
    // One that is gone was another name for this one, or was put in place.
    if (home && pool.pairingsOf(home).some(({ kept }) => kept.has(declared)))
      return {
        offset: start,
        message: `has ${imported.name} where the deployed code has ${origin.name}`,
      };
  }
  return undefined;
}

/** A component is lined up by its tokens, wherever its mappings are. */
function findStray(pool: SourcePool, source: MappedSource): Misfit | undefined {
  if (pool.compiled.has(source.path)) return undefined;
  return pool
    .copiesOf(source)
    .map((copy) => straysOf(deployedOf(copy.bundle)).get(copy))
    .find(Boolean);
}

export function linksOf(linker: Linker): Links {
  const { pool, tracer } = linker;
  return {
    tracer,
    sourceAt: (program) => pool.sourceAt(program),
    copiesOf: (source) => pool.copiesOf(source),
    pairingOf: (copy) => pool.pairingOf(copy),
    exportBehind(imported, member) {
      const importer = pool.sourceOf(imported);
      return importer && linker.files.has(importer)
        ? linker.exportBehind(importer, imported, member)
        : undefined;
    },
  };
}

/** Holds each source that the link uses against its deployed code, once. */
export function blameMisfits(linker: Linker, judged: Set<MappedSource>): void {
  const { pool } = linker;
  const project = projectOf(linksOf(linker));
  for (const source of [...linker.files].filter((one) => !judged.has(one))) {
    judged.add(source);
    for (const copy of pool.copiesOf(source)) {
      const pairing = pool.pairingOf(copy);
      if (!pairing) continue;
      const isCompiled = pairing instanceof ComponentPairing || pairing instanceof AngularPairing;
      const surplus = isCompiled ? pairing.surplus : undefined;
      const misfit: ConstantMisfit | undefined = surplus ?? findMisfit(pairing, project.constants);
      const found = misfit ?? findWrongImport(linker, source, pairing) ?? findStray(pool, source);
      const parting = found || source.isVendor ? undefined : dryRun(project, copy, pairing).misfit;
      const fault = found ?? parting;
      if (fault) linker.blame(source, explain(source, pairing, fault));
      for (const home of parting?.borrowed ?? [])
        linker.blame(
          home,
          `${DOES_NOT_FIT}: code of it was put into ${source.path}, which differs`,
        );
      for (const home of (misfit?.from ?? []).flatMap((binding) => pool.sourceOf(binding) ?? []))
        linker.blame(home, `${DOES_NOT_FIT}: a constant of it has another value in ${source.path}`);
    }
  }
}

/** The build reads NgModules to see what a template may use, which deployed code does not say. */
export function blameLostScopes(linker: Linker): void {
  for (const source of linker.files) {
    const lost = linker.pool.angular
      .get(source.path)
      ?.modules.find((one) => linker.fallen.has(one));
    if (lost) linker.blame(source, `It needs the NgModule or list in ${lost}, which fell back`);
  }
}
