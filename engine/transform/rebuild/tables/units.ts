// A minifier mixes the modules that share a factory, so their sources stand or fall together.
import { bindingOf } from '../../../code/bindings.ts';
import { isScriptFile } from '../../../code/parse.ts';
import { spanAt } from '../../../code/spans.ts';
import type { FunctionNode } from '../../../code/walk.ts';
import { findTables } from '../../modules/tables/find.ts';
import type { MappedSource } from '../bundles.ts';
import type { Deployed } from '../deployed/deployed.ts';
import type { Piece } from '../deployed/pieces.ts';
import { exportsOfFactory } from '../deployed/webpack.ts';
import { COMPONENT_FILE } from '../deployed/adopt.ts';
import type { SourcePool } from '../pool.ts';
import type { Lifted } from './lifted.ts';

/** The source that answers for a lifted file which the loader knows. */
export interface Face {
  readonly source: MappedSource;
  /** The loader's key for each of its exports. */
  readonly keys: ReadonlyMap<string, string>;
}

/** One factory of a table, or the entry beside a loader. */
export interface Unit {
  readonly deployed: Deployed;
  readonly factory: FunctionNode | undefined;
  readonly pieces: readonly Piece[];
  /** The lifted file that its script names, and all others that the script does. */
  readonly root: string;
  readonly near: ReadonlySet<string>;
  /** The scripts that gave it code. */
  readonly members: ReadonlySet<MappedSource>;
  /** By lifted file. Undefined if it is not clear which source gave one of them its exports. */
  readonly faces: ReadonlyMap<string, Face> | undefined;
}

export function isCode({ path }: MappedSource): boolean {
  return isScriptFile(path) || COMPONENT_FILE.test(path);
}

function keysOf(
  pool: SourcePool,
  source: MappedSource,
  wanted: readonly string[],
  factory: FunctionNode | undefined,
): Map<string, string> | undefined {
  const { exported = [], forwarded = [] } = pool.factsOf(source) ?? {};
  const names = [...exported, ...forwarded];
  const values = factory && exportsOfFactory(factory);
  const keys = new Map<string, string>();
  for (const key of wanted) {
    const variable = bindingOf(values?.get(key));
    const traced = variable && pool.tracer.exportNameOf(variable);
    const isMangled = key.length <= 3 && wanted.length === 1 && names.length === 1;
    const name = [traced, key, isMangled && names[0]].find((one) => one && names.includes(one));
    if (!name || keys.has(name)) return undefined;
    keys.set(name, key);
  }
  return keys;
}

function findFaces(
  pool: SourcePool,
  lifted: Lifted,
  { root, members, pieces, factory }: Omit<Unit, 'faces'>,
): Map<string, Face> | undefined {
  const { packings } = lifted;
  const files = Object.keys(packings).filter(
    (file) => file === root || (packings[file]?.partOf === root && packings[file].id !== undefined),
  );
  const last = pieces.findLast(
    ({ owner }) => owner && members.has(pool.files.get(owner.path) ?? owner),
  );
  const starts = pool.rootsOf([...members]);
  const faces = new Map<string, Face>();
  for (const file of files) {
    const { exports, form } = packings[file] ?? {};
    const wanted = Object.values(exports ?? {}).filter((key) => key !== '');
    const fitting = (file === root ? starts : [...members]).flatMap((source) => {
      const keys = keysOf(pool, source, wanted, factory);
      const { exported = [], forwarded = [] } = pool.factsOf(source) ?? {};
      // A factory that was not lifted to an ES module does not say what its keys are.
      const isKnown = exports !== undefined || exported.length + forwarded.length === 0 || !factory;
      return keys && isKnown && form !== 'exported' ? [{ source, keys }] : [];
    });
    const isLast = ({ source }: Face): boolean =>
      file === root && source.path === last?.owner?.path;
    const face = fitting.length === 1 ? fitting[0] : fitting.find(isLast);
    if (!face) return undefined;
    faces.set(file, face);
  }
  return faces;
}

function unitsIn(pool: SourcePool, lifted: Lifted, deployed: Deployed): Unit[] {
  const { bundle, parsed, landings } = deployed;
  const near = lifted.rootsIn(bundle.route.source);
  const spans = findTables(parsed)
    .flatMap(({ entries }) => entries)
    .map((entry) => ({ ...entry, start: entry.factory.start, end: entry.factory.end }))
    .sort((a, b) => a.start - b.start);
  const members = new Map<(typeof spans)[number] | undefined, Set<MappedSource>>();
  for (const [source, its] of landings) {
    if (!isCode(source)) continue;
    for (const { leaf } of its.filter(({ isExact }) => isExact)) {
      const entry = spanAt(spans, leaf.node.start);
      members.set(
        entry,
        (members.get(entry) ?? new Set()).add(pool.files.get(source.path) ?? source),
      );
    }
  }
  const pieces = Map.groupBy(deployed.pieces, ({ start }) => spanAt(spans, start));
  return [...members].map(([entry, sources]) => {
    const files = entry
      ? entry.ids.flatMap((id) => lifted.withId(String(id), near) ?? [])
      : [...near].filter((file) => lifted.packings[file]?.id === undefined);
    const [root = '', second] = new Set(files.map((file) => lifted.packings[file]?.partOf ?? file));
    const unit = {
      deployed,
      factory: entry?.factory,
      pieces: pieces.get(entry) ?? [],
      root,
      near,
      members: sources,
    };
    const isOwn = [...sources].some(({ isVendor }) => !isVendor);
    return { ...unit, faces: isOwn && root && !second ? findFaces(pool, lifted, unit) : undefined };
  });
}

/** A module that several chunks hold has one file, and a unit for each. */
export function findUnits(pool: SourcePool, lifted: Lifted): Unit[] {
  return pool.tracer.all.flatMap((deployed) => unitsIn(pool, lifted, deployed));
}
