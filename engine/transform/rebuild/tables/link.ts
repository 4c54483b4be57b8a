// Follows the imports of sources that go into module tables. All other modules stay lifted files.
import path from 'node:path';
import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { contains } from '../../../code/spans.ts';
import type { Node } from '../../../code/walk.ts';
import type { MappedSource } from '../bundles.ts';
import type { Pairing } from '../fit/pairing.ts';
import { Linker } from '../link.ts';
import type { Request } from '../module-facts.ts';
import { type SourcePool, splitSpecifier } from '../pool.ts';
import { DOES_NOT_FIT } from '../refusal.ts';
import { type Given, type StandIn, isAssetFile } from '../stand-ins.ts';
import { isLiteral } from '../uses.ts';
import type { Lifted } from './lifted.ts';
import { type Read, Reader } from './reads.ts';
import type { Face, Unit } from './units.ts';

/** Marks a path among the sources as that of a lifted file in the project. */
export const LIFTED = '/';

export class TableLinker extends Linker {
  readonly lifted: Lifted;
  readonly reader: Reader;
  /** The units whose sources are used. */
  readonly standing: readonly Unit[];
  /** By the lifted file that it replaces. */
  readonly faces: ReadonlyMap<string, Face>;
  /** The lifted files that a bundler made of an asset or a stylesheet, with the path of that. */
  readonly assets = new Map<string, string>();
  private readonly units: readonly Unit[];
  private readonly homes = new Map<MappedSource, Unit[]>();

  constructor(
    pool: SourcePool,
    fallen: ReadonlyMap<string, string>,
    lifted: Lifted,
    units: readonly Unit[],
  ) {
    super(pool, { fallen, isInstalled: () => false });
    this.lifted = lifted;
    this.units = units;
    const isTurbopack = ({ root }: Unit): boolean => lifted.packings[root]?.bundler === 'turbopack';
    this.reader = new Reader(pool.tracer, units.filter(isTurbopack));
    this.standing = units.filter(
      ({ faces, members }) => faces && ![...members].some((one) => fallen.has(one.path)),
    );
    this.faces = new Map(this.standing.flatMap(({ faces = [] }) => [...faces]));
    for (const unit of units)
      for (const member of unit.members)
        this.homes.set(member, [...(this.homes.get(member) ?? []), unit]);
  }

  override canInclude(source: MappedSource): boolean {
    const homes = this.homes.get(source);
    return homes
      ? homes.some((unit) => this.standing.includes(unit))
      : !this.fallen.has(source.path);
  }

  /** The file that answers for a lifted one. */
  pathOf(file: string): string {
    const face = this.faces.get(file);
    return face ? this.include(face.source) : LIFTED + file;
  }

  fileOf({ id }: Read, at: Node): string | undefined {
    const deployed = this.tracer.deployedAt(at);
    const near = this.units.find((unit) => unit.deployed === deployed)?.near;
    return this.lifted.withId(id, near ?? new Set());
  }

  private nameIn(file: string, key: string): string | undefined {
    const keys = this.faces.get(file)?.keys;
    if (!keys || !this.lifted.packings[file]?.exports) return this.lifted.nameOf(file, key);
    return [...keys].find(([, its]) => its === key)?.[0];
  }

  override readElsewhere(standIn: StandIn, node: Node, name: string): Given | undefined {
    const read = this.reader.readOf(node);
    const file = read && this.fileOf(read, node);
    const whole = name === 'default' ? name : '*';
    const imported = file && (read.key === undefined ? whole : this.nameIn(file, read.key));
    if (file && imported) return { from: this.pathOf(file), imported };
    const binding = bindingOf(node);
    const owner = binding && this.tracer.ownerOf(binding);
    const source = owner && this.pool.files.get(owner.path);
    if (!read && source && this.homes.has(source)) return undefined;
    const code = this.reader.codeOf(node);
    const from = path.posix.basename(standIn.path);
    for (const { importer } of code === undefined ? (standIn.wanted.get(name) ?? []) : [])
      this.blame(importer, `The bundle does not show what it got as ${name} from ${from}`);
    return { code: code ?? 'undefined' };
  }

  protected override resolve(importer: MappedSource, request: Request): string | undefined {
    const { pool } = this;
    const { specifier } = request;
    const local = pool.targetOf(importer, specifier);
    const found = local === undefined ? pool.findPackage(importer, specifier) : undefined;
    const [name, rest] = splitSpecifier(specifier);
    const target = local ?? `${found?.folder ?? `node_modules/${name}`}/${rest || 'index'}`;
    const named = pool.find(target);
    if (!request.isStatic) return this.resolveCall(importer, request, target, named);

    const homes = this.homes.get(importer) ?? [];
    const isBeside = named && homes.some(({ members }) => members.has(named));
    const isInlined = named && !this.homes.has(named) && !!pool.factsOf(named);
    if (named && (isBeside || (isInlined && this.canInclude(named)))) return this.include(named);
    const direct = this.directFile(importer, request, named);
    const isMovable =
      direct && isAssetFile(target) && !/["'`]\.\.?\//.test(this.lifted.read(direct));
    if (isMovable) this.assets.set(direct, target);
    if (direct) return this.pathOf(direct);
    if (isAssetFile(target) || target.includes('?'))
      return this.supplier.standInForAsset(importer, request, target);
    // Its source may be in the project too, for another factory.
    return this.standInForLost(importer, request, named ? `${target}-exports` : target);
  }

  /** The one lifted file that exports all that an import takes, under the same names. */
  private directFile(
    importer: MappedSource,
    request: Request,
    named: MappedSource | undefined,
  ): string | undefined {
    const expected = [...this.faces].find(([, { source }]) => source === named)?.[0];
    const declared = (named && this.pool.factsOf(named)?.exported) ?? [];
    const files = new Set<string | undefined>();
    for (const { name, node } of request.values) {
      for (const { deployed: mapped, path: members, pairing } of this.usesIn(importer, node)) {
        const isRead = mapped && this.reader.readOf(mapped);
        const deployed = isRead ? mapped : (this.spelledIn(pairing, name) ?? mapped);
        if (!deployed) continue;
        const read = isLiteral(deployed) ? undefined : this.reader.readOf(deployed);
        const file = read && this.fileOf(read, deployed);
        const wanted = name === '*' ? members[0] : name;
        const given = file && read.key !== undefined ? this.nameIn(file, read.key) : wanted;
        const isSame = given === wanted && members.length <= Number(name === '*');
        const isOwn = expected !== undefined && declared.includes(wanted ?? '');
        const isSpelled = file && !this.lifted.packings[file]?.exports && wanted !== 'default';
        const isOther = isOwn
          ? file !== expected || given !== wanted
          : isSpelled && given !== wanted && given !== 'default' && (given?.length ?? 0) > 3;
        if (file && isOther)
          this.blame(
            importer,
            `${DOES_NOT_FIT}: it has ${wanted} where the deployed code has ${given ?? read.key} of ${file}`,
          );
        files.add(isSame ? file : undefined);
      }
    }
    if (files.size === 0 && named) {
      // The map shows no use. The bundler may then have left the import out, along with its chunk.
      const file = expected ?? this.homes.get(named)?.[0]?.root ?? '';
      const homes = this.homes.get(importer) ?? [];
      const isLoaded = homes.some(({ root }) => this.lifted.factoryOf(root).imported.has(file));
      const isKey = ({ name }: { name: string }): boolean => this.nameIn(file, name) === name;
      if (isLoaded && (file === expected || request.values.every(isKey))) files.add(file);
    }
    const [only] = files;
    if (only === undefined || files.size > 1) return undefined;
    const { exports } = this.lifted.packings[only] ?? {};
    const hasAll = request.values.every(({ name }) => name === '*' || name in (exports ?? {}));
    return only === expected || !exports || (hasAll && !this.faces.has(only)) ? only : undefined;
  }

  /** A map may lose a use, where the deployed code still has `module.name`. */
  private spelledIn({ landings }: Pairing, name: string): Node | undefined {
    return landings
      .filter(({ leaf }) => leaf.kind === 'property' && leaf.value === name && name !== 'default')
      .map(({ leaf }) => parentOf(leaf.node))
      .find((member) => this.reader.readOf(member));
  }

  /** A `require` or an `import()` leads where the deployed call in its place does. */
  private resolveCall(
    importer: MappedSource,
    request: Request,
    target: string,
    named: MappedSource | undefined,
  ): string {
    const landed = this.pool
      .pairingsOf(importer)
      .flatMap(({ landings }) => landings)
      .filter(({ offset }) => contains(request.node, { start: offset, end: offset }))
      .map(({ leaf }) => leaf.node);
    const files = request.isRequire ? this.requiredAt(landed) : this.fetchedAt(importer, landed);
    const expected = named && this.homes.get(named)?.map(({ root }) => root);
    const isIt = (file: string): boolean =>
      !expected || named.isVendor || expected.includes(this.lifted.packings[file]?.partOf ?? file);
    const [file, second] = new Set(files.filter(isIt));
    const hasKeys = Object.entries((file && this.lifted.packings[file]?.exports) || {}).every(
      ([name, key]) => name === key || key === '',
    );
    if (file && !second && (hasKeys || this.faces.has(file))) return this.pathOf(file);
    if (landed.length > 0)
      this.blame(importer, `The bundle does not show what it loads as “${request.specifier}”`);
    return this.standInForLost(importer, request, target);
  }

  private requiredAt(landed: readonly Node[]): string[] {
    return landed.flatMap((node) => {
      const read = this.reader.readOf(parentOf(node));
      return (read && this.fileOf(read, node)) ?? [];
    });
  }

  /** The factory's packing has the code that fetches each lazy module, with the ids in it. */
  private fetchedAt(importer: MappedSource, landed: readonly Node[]): string[] {
    const ids = landed.flatMap((node) => (node.type === 'Literal' ? String(node.value) : []));
    return (this.homes.get(importer) ?? []).flatMap(({ root, near }) =>
      Object.entries(this.lifted.packings[root]?.imports ?? {}).flatMap(([id, { lazy }]) => {
        const words = lazy?.split(/[\s(),"'[\]]+/);
        const isIt = words && ids.every((one) => words.includes(one));
        return (isIt && this.lifted.withId(id, near)) || [];
      }),
    );
  }
}
