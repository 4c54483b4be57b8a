import { Purity } from '../../../code/effects.ts';
import { exportsOf } from '../../../code/modules/syntax.ts';
import { totalLength } from '../../../code/spans.ts';
import { isMangledName } from '../../../inspect/progress/classify.ts';
import { bindingOf } from '../../../code/bindings.ts';
import { hazardsOf } from '../../../code/hazards.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { refuse } from '../../vendor/rewrite/module-edits.ts';
import type { Bundle, Pieces } from '../bundle.ts';
import type { Origin } from '../file-namer.ts';
import { kebabCase, topicsOf } from '../topics.ts';
import { attribute } from './attribute.ts';
import { type Blob, findBlobs, findInertUnits } from './blobs.ts';
import { cutIntoFiles } from './cuts.ts';
import { type Graph, type Unit, graphOf, lazyModulesOf } from './graph.ts';
import { type Piece, printPieces } from './print.ts';
import { unwrap } from './unwrap.ts';

const SMALLEST_BUNDLE = 4000;
const LARGEST_SCRAP = 1000;
/** A smaller script with readable names is likely to be as its author wrote it. */
const SURELY_BUNDLED = 50_000;

function looksBundled({ text }: ParsedSource, { homeOf }: Graph): boolean {
  const mangled = [...homeOf.keys()].filter(({ name }) => isMangledName(name));
  return text.length >= SURELY_BUNDLED || mangled.length >= homeOf.size / 4;
}

function checkScopeIsStatic(source: ParsedSource, { homeOf }: Graph): void {
  if (!source.text.includes('eval')) return;
  const hazards = hazardsOf(source);
  if ([...homeOf.keys()].some((binding) => hazards.get(binding) === 'eval')) {
    refuse('It calls eval, which can see all of its top-level names.');
  }
}

/** A file is a library's only if all of its code is. */
function originOfFile(units: readonly Unit[]): Origin {
  const own = units.filter(({ origin }) => !origin?.packageName);
  const bySize = (own.length > 0 ? own : units).toSorted(
    (a, b) => totalLength([b]) - totalLength([a]),
  );
  return bySize.find(({ origin }) => origin)?.origin ?? {};
}

/** The readable name under which the bundle exports the largest of some units. */
function exportedName(source: ParsedSource, units: readonly Unit[]): string | undefined {
  const largest = units.toSorted((a, b) => totalLength([b]) - totalLength([a]))[0];
  for (const [name, { node, local }] of exportsOf(source).named) {
    const binding = node.type === 'ExportSpecifier' ? bindingOf(local) : undefined;
    const isTelling = name !== 'default' && !isMangledName(name);
    if (binding && isTelling && largest?.declares.has(binding)) return kebabCase(name);
  }
  return undefined;
}

function nameFiles(source: ParsedSource, groups: readonly Unit[][]): Origin[] {
  const origins = groups.map(originOfFile);
  const topics = topicsOf(
    groups.map((units, index) => (origins[index]?.path ? [] : units.map(({ node }) => node))),
  );
  const sizes = groups.map(totalLength);
  const isBulkOf = (packageName: string | undefined, index: number): boolean =>
    !!packageName &&
    origins.every(
      (other, at) => other.packageName !== packageName || (sizes[at] ?? 0) <= (sizes[index] ?? 0),
    );
  return groups.map((units, index) => {
    const { packageName, path } = origins[index] ?? {};
    if (!path && isBulkOf(packageName, index)) {
      // Where it has other files, the index is one that gathers them.
      const isAlone = origins.filter((other) => other.packageName === packageName).length === 1;
      return { packageName, path: isAlone ? 'index' : 'main' };
    }
    return { packageName, path: path ?? exportedName(source, units) ?? topics[index] ?? 'helpers' };
  });
}

/** By its source or its own name, or else for the file that uses it. */
function nameBlob(
  { unit, kind, folder }: Blob,
  groups: readonly Unit[][],
  origins: readonly Origin[],
): Origin {
  const [binding] = unit.declares;
  const isAlone = !origins.some(({ path }) => path === unit.origin?.path);
  if (unit.origin && isAlone) return unit.origin;
  if (binding && !isMangledName(binding.name))
    return { path: `${folder}/${kebabCase(binding.name)}` };
  const user = groups.findIndex((units) => units.some(({ uses }) => binding && uses.has(binding)));
  const stem = origins[user]?.path
    ?.split('/')
    .at(-1)
    ?.replace(/\.\w+$/, '');
  return { path: `${folder}/${stem ? `${stem}-${kind}` : kind}` };
}

/** Small code with no word in it could only be called `helpers`, so it joins its neighbour. */
function joinScraps(groups: readonly Unit[][]): Unit[][] {
  const isGuessed = (units: readonly Unit[]): boolean => units.every(({ origin }) => !origin);
  const isScrap = (units: readonly Unit[]): boolean =>
    totalLength(units) < LARGEST_SCRAP && !topicsOf([units.map(({ node }) => node)])[0];
  const joined: Unit[][] = [];
  for (const units of groups) {
    const last = joined.at(-1);
    const canJoin = last && isGuessed(last) && isGuessed(units);
    if (canJoin && (isScrap(units) || isScrap(last))) last.push(...units);
    else joined.push([...units]);
  }
  return joined;
}

/** The last group stays in the entry, unless another file needs it or it is a library's. */
function takeTail(groups: Unit[][]): Unit[] {
  const tail = groups.at(-1) ?? [];
  const declared = new Set(tail.flatMap(({ declares }) => [...declares]));
  const isNeeded = groups
    .slice(0, -1)
    .flat()
    .some(({ uses }) => [...uses].some((one) => declared.has(one)));
  if (!isNeeded && !originOfFile(tail).packageName) return groups.pop() ?? [];
  if (tail.some(({ node }) => node.type === 'ExportDefaultDeclaration')) {
    refuse('Its earlier code uses what stands with its default export.');
  }
  return [];
}

export async function splitHoisted(bundle: Bundle): Promise<Pieces | undefined> {
  const { namer, isClassic, librariesOnly } = bundle;
  if (bundle.source.text.length < SMALLEST_BUNDLE) return undefined;
  const { source, isStrict, formerNames } = unwrap(bundle);
  const graph = graphOf(source);
  const origins = await bundle.origins();
  if (graph.units.length < 2 || (!origins && !looksBundled(source, graph))) return undefined;
  checkScopeIsStatic(source, graph);
  const lazy = lazyModulesOf(graph);
  attribute(source, graph, lazy, origins, bundle.signatures);

  const blobs = librariesOnly ? [] : findBlobs(graph, new Purity(source));
  const lifted = new Set(blobs.map(({ unit }) => unit));
  const cut = cutIntoFiles(
    graph.units.filter((unit) => !lifted.has(unit)),
    lazy,
    librariesOnly,
  );
  const tail = takeTail(cut);
  const groups = joinScraps(cut);
  const named = nameFiles(source, groups);
  const hasLibrary = named.some(({ packageName }) => packageName);
  // Moving the whole of a file to another helps nobody.
  const ownFiles = groups.length + blobs.length + Math.sign(tail.length);
  if (!hasLibrary && (librariesOnly || ownFiles < 2)) return undefined;

  const files = namer.claim([...blobs.map((blob) => nameBlob(blob, groups, named)), ...named]);
  const inert = findInertUnits(graph);
  const moved = [...blobs.map(({ unit }) => [unit]), ...groups].map((units, index): Piece => ({
    file: files[index] ?? '',
    units,
    packageName: origins ? undefined : named[index - blobs.length]?.packageName,
    isConstant: index < blobs.length || units.every((unit) => inert.has(unit)),
  }));
  const renames = moved.flatMap(({ file: toFile, units }) =>
    units
      .flatMap(({ declares }) => [...declares])
      .map(({ name }) => ({
        file: source.file,
        from: formerNames.get(name) ?? name,
        to: name,
        toFile,
      })),
  );
  const directive = isClassic && isStrict ? '"use strict";' : '';
  const pieces = [...moved, { file: source.file, units: tail }];
  const claimIndex = (packageName: string): string => namer.claim([{ packageName }])[0] ?? '';
  return { files: printPieces(source, pieces, directive, claimIndex), renames };
}
