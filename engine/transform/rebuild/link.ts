import path from 'node:path';
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { type Export, exportsOf, importOf } from '../../code/modules/syntax.ts';
import type { Node } from '../../code/walk.ts';
import type { MappedSource } from './bundles.ts';
import { Cut } from './cut.ts';
import type { Tracer, Wrapped } from './deployed/trace.ts';
import { Fallbacks } from './fallbacks.ts';
import { isLive } from './fit/live.ts';
import type { Request } from './module-facts.ts';
import { type MappedPackage, type SourcePool, splitSpecifier } from './pool.ts';
import { STYLE_FILE, type Forward, type Given, type StandIn, isAssetFile } from './stand-ins.ts';
import { Supplier } from './supply.ts';
import { type Use, usesOf } from './uses.ts';

export interface LinkOptions {
  /** Why each source cannot be used, by path. Its deployed code is taken instead. */
  readonly fallen: ReadonlyMap<string, string>;
  /** Whether a package comes from npm. The files of any other are taken from the maps. */
  isInstalled(found: MappedPackage): boolean;
}

const TYPESCRIPT = /\.[cm]?tsx?$/;
const SCRIPT_ENDING = /\.[cm]?[jt]sx?$/;

/** Follows the imports from the entries, to all that the rebuilt project must hold. */
export class Linker {
  readonly pool: SourcePool;
  readonly tracer: Tracer;
  readonly fallen: ReadonlyMap<string, string>;
  readonly supplier: Supplier;
  readonly fallbacks: Fallbacks;
  /** The sources that are used as they are. */
  readonly files = new Set<MappedSource>();
  readonly standIns = new Map<string, StandIn>();
  /** The installed packages that those files import. */
  readonly packages = new Set<MappedPackage>();
  /** The path that each import leads to, unless it is a package's. */
  readonly targets = new Map<Request, string | undefined>();
  /** Sources that turned out not to be usable, with the reason. The link must then be made again. */
  readonly blamed = new Map<string, string>();
  private readonly options: LinkOptions;
  private readonly pending: MappedSource[] = [];
  private readonly unsettled = new Map<StandIn, Set<string>>();
  private readonly replacements = new Map<string, string>();

  constructor(pool: SourcePool, options: LinkOptions) {
    this.pool = pool;
    this.tracer = pool.tracer;
    this.options = options;
    this.fallen = options.fallen;
    this.supplier = new Supplier(this);
    this.fallbacks = new Fallbacks(this);
  }

  /** The path of the file that answers for a source. */
  include(copy: MappedSource): string {
    const source = this.pool.files.get(copy.path) ?? copy;
    if (this.fallen.has(source.path)) {
      if (!this.replacements.has(source.path)) {
        const standIn = this.fallbacks.standInFor(source);
        this.replacements.set(source.path, standIn.path);
        this.fallbacks.fill(standIn, source);
      }
      return this.replacements.get(source.path) as string;
    }
    if (!this.files.has(source)) this.pending.push(source);
    this.files.add(source);
    return source.path;
  }

  has(source: MappedSource): boolean {
    return (
      this.replacements.has(source.path) ||
      this.files.has(this.pool.files.get(source.path) ?? source)
    );
  }

  /** Whether npm gives it: a file of an installed package, or of one that those bring along. */
  isFromRegistry(source: MappedSource): boolean {
    const found = this.pool.packageOf(source.path);
    return found !== undefined && this.options.isInstalled(found);
  }

  blame(source: MappedSource, reason: string): void {
    if (!this.blamed.has(source.path) && !this.fallen.has(source.path))
      this.blamed.set(source.path, reason);
  }

  standIn(file: string, purpose: string, replaces?: MappedSource): StandIn {
    const standIn = this.standIns.get(file) ?? {
      path: file,
      purpose,
      replaces,
      cut: new Cut(this.tracer),
      wanted: new Map(),
      exports: new Map(),
      imports: new Map(),
      loaders: new Map(),
      effects: new Set(),
    };
    this.standIns.set(file, standIn);
    return standIn;
  }

  freePath(stem: string, ending: string): string {
    const { standIns, pool } = this;
    let file = stem + ending;
    for (let copy = 2; standIns.has(file) || pool.files.has(file); copy++)
      file = `${stem}-${copy}${ending}`;
    return file;
  }

  /** Whether the project can hold a file for it. */
  canInclude(_source: MappedSource): boolean {
    return true;
  }

  /** How a stand-in gives a deployed expression that is not cut out of its bundle. */
  readElsewhere(_standIn: StandIn, _node: Node, _name: string): Given | undefined {
    return undefined;
  }

  /** Goes on until every import of every included file leads somewhere. */
  run(): void {
    while (this.pending.length + this.unsettled.size > 0) {
      for (let file = this.pending.pop(); file; file = this.pending.pop()) this.read(file);
      const round = [...this.unsettled];
      this.unsettled.clear();
      for (const [standIn, names] of round)
        for (const name of names) this.supplier.give(standIn, name);
    }
  }

  /** Says that the module at `target` must export `name`. */
  demand(
    target: string | undefined,
    name: string,
    uses: readonly Use[],
    seen = new Set<string>(),
  ): void {
    if (target === undefined || seen.has(`${name} ${target}`)) return;
    seen.add(`${name} ${target}`);
    if (name === '*') {
      const byMember = Map.groupBy(uses, (use) => use.path[0]);
      for (const [member, its = []] of byMember) {
        const shifted = its.map((use) => ({ ...use, path: use.path.slice(1) }));
        if (member !== undefined) this.demand(target, member, shifted, seen);
        else this.supplier.giveWhole(target, its);
      }
      return;
    }
    const standIn = this.standIns.get(target);
    if (standIn) {
      if (target.endsWith('.cjs')) return;
      const known = standIn.wanted.get(name);
      const places = new Set(known?.map(({ written }) => written));
      const added = uses.filter(({ written }) => !places.has(written));
      if (known && added.length === 0) return;
      standIn.wanted.set(name, [...(known ?? []), ...added]);
      this.unsettled.set(standIn, (this.unsettled.get(standIn) ?? new Set()).add(name));
      return;
    }
    const next = this.passedOn(target, name);
    if (next) this.demand(next.from, next.imported, uses, seen);
  }

  /** The declaration behind an import of an included file, or behind its `member` if it is a namespace. */
  declarationOf(importer: MappedSource, binding: Binding, member?: string): Binding | undefined {
    return bindingOf(this.exportBehind(importer, binding, member)?.local);
  }

  exportBehind(importer: MappedSource, binding: Binding, member?: string): Export | undefined {
    const imported = importOf(binding);
    let from = imported && this.targetOf(importer, imported.specifier);
    let name = imported?.name === '*' ? member : imported?.name;
    for (const seen = new Set<string>(); from && name && !seen.has(`${name} ${from}`);) {
      seen.add(`${name} ${from}`);
      const given = this.standIns.get(from)?.exports.get(name);
      const next = given && 'from' in given ? given : this.passedOn(from, name);
      const source = this.pool.files.get(from);
      const parsed = source && !this.standIns.has(from) && this.pool.factsOf(source)?.parsed;
      if (!next) return parsed ? exportsOf(parsed).named.get(name) : undefined;
      [from, name] = [next.from, next.imported];
    }
    return undefined;
  }

  /** Whether an export is only passed on from the module at `target`. */
  leadsTo(start: Forward, target: string): boolean {
    const seen = new Set<string | undefined>();
    let next: { from?: string; imported: string } | undefined = start;
    while (next?.from !== undefined && next.from !== target && !seen.has(next.from)) {
      seen.add(next.from);
      next = this.passedOn(next.from, next.imported);
    }
    return next?.from === target;
  }

  private targetOf(importer: MappedSource, specifier: string): string | undefined {
    const request = this.pool
      .factsOf(importer)
      ?.requests.find((one) => one.specifier === specifier && one.runs);
    return request && this.follow(importer, request);
  }

  /** Where a source gets an export that it does not declare. */
  private passedOn(file: string, name: string): { from?: string; imported: string } | undefined {
    const source = this.standIns.has(file) ? undefined : this.pool.files.get(file);
    const parsed = source && this.pool.factsOf(source)?.parsed;
    if (!source || !parsed) return undefined;
    const { named, stars } = exportsOf(parsed);
    const found = named.get(name);
    if (found) {
      const local = bindingOf(found.local);
      const imported = found.from ?? (local && importOf(local));
      return (
        imported && { from: this.targetOf(source, imported.specifier), imported: imported.name }
      );
    }
    const targets = stars.flatMap((specifier) => this.targetOf(source, specifier) ?? []);
    const from =
      targets.find((target) => this.offers(target, name, false)) ??
      targets.find((target) => this.offers(target, name, true));
    return from === undefined ? undefined : { from, imported: name };
  }

  /** With `mayBe`, a stand-in counts as having any name. */
  private offers(file: string, name: string, mayBe: boolean, seen = new Set<string>()): boolean {
    const standIn = this.standIns.get(file);
    const source = standIn ? standIn.replaces : this.pool.files.get(file);
    const parsed = source && this.pool.factsOf(source)?.parsed;
    if (!source || !parsed || seen.has(file)) return mayBe && standIn !== undefined;
    const { named, stars } = exportsOf(parsed);
    if (named.has(name) || standIn) return named.has(name) || mayBe;
    seen.add(file);
    return stars.some((specifier) =>
      this.offers(this.targetOf(source, specifier) ?? '', name, mayBe, seen),
    );
  }

  protected usesIn(importer: MappedSource, clause: Node): Use[] {
    const binding =
      'local' in clause && clause.type.startsWith('Import') && bindingOf(clause.local);
    if (!binding) return [];
    return this.pool.pairingsOf(importer).flatMap((pairing) => usesOf(importer, pairing, binding));
  }

  private read(file: MappedSource): void {
    for (const request of this.pool.factsOf(file)?.requests ?? []) {
      if (!request.runs) continue;
      const target = this.follow(file, request);
      if (request.isRequire) continue;
      for (const { name, node } of request.values) {
        if (node.type === 'ImportExpression') this.supplier.giveChunk(target, file, node);
        else this.demand(target, name, this.usesIn(file, node));
      }
    }
  }

  private follow(importer: MappedSource, request: Request): string | undefined {
    if (!this.targets.has(request)) this.targets.set(request, this.resolve(importer, request));
    return this.targets.get(request);
  }

  /** The module that the bundler gave a request, where the deployed code calls for it. */
  private wrappedFor(importer: MappedSource, request: Request): Wrapped | undefined {
    const uses = request.values.flatMap(({ node }) => this.usesIn(importer, node));
    const places = request.isRequire || uses.length === 0 ? request.places : [];
    const landed = this.pool
      .pairingsOf(importer)
      .flatMap((pairing) => places.flatMap((place) => pairing.landingsAt(place)));
    for (const node of [
      ...landed.map(({ leaf }) => leaf.node),
      ...uses.map((use) => use.deployed),
    ]) {
      const wrapped = this.tracer.moduleBehind(node);
      if (wrapped) return wrapped;
    }
    return undefined;
  }

  protected resolve(importer: MappedSource, request: Request): string | undefined {
    const { pool } = this;
    const { specifier } = request;
    if (/^(https?:)?\/\//.test(specifier)) return undefined;
    const local = pool.targetOf(importer, specifier);
    if (local !== undefined && (isAssetFile(local) || local.includes('?')))
      return this.supplier.standInForAsset(importer, request, local);
    const named = local === undefined ? undefined : pool.find(local);
    if (named && !named.isVendor) return this.include(named);
    const found = local === undefined ? pool.findPackage(importer, specifier) : undefined;
    if (found && this.options.isInstalled(found)) {
      this.packages.add(found);
      return undefined;
    }
    const [name, rest] = splitSpecifier(specifier);
    // In a path, a `#` would start a fragment.
    const folder = found?.folder ?? `node_modules/${name.replace(/^#/, '')}`;
    const target = local ?? `${folder}/${rest || 'index'}`;
    if (STYLE_FILE.test(target)) return this.supplier.standInForAsset(importer, request, target);

    const wrapped = this.wrappedFor(importer, request);
    const { owner } = wrapped ?? {};
    // A file of re-exports leads the bundler on to other modules.
    const isDirect =
      request.isRequire ||
      !owner ||
      (pool.factsOf(owner)?.isModule !== true && !named && local === undefined) ||
      (wrapped?.loader !== undefined && this.fallen.has(owner.path) && !named);
    if (wrapped && isDirect) return this.fallbacks.includeWrapped(wrapped, target);
    const source =
      pool.find(target) ??
      (found && (rest ? pool.findIn(found, rest) : this.mainOf(found, request)));
    if (source) return this.include(source);
    return this.standInForLost(importer, request, target);
  }

  /** No map has the package.json that names it. It is the file that no other imports. */
  private mainOf(found: MappedPackage, { values }: Request): MappedSource | undefined {
    const [root, second] = this.pool.rootsOf(found.files);
    const { isModule, exported = [], forwarded = [] } = (root && this.pool.factsOf(root)) ?? {};
    const offers = ({ name }: { name: string }): boolean =>
      ['*', ...exported, ...forwarded].includes(name) || forwarded.includes('*');
    return !second && (!isModule || values.every(offers)) ? root : undefined;
  }

  standInForLost(importer: MappedSource, request: Request, target: string): string {
    const stem = target.replace(SCRIPT_ENDING, '');
    if (request.isRequire) {
      const isCalled = this.pool
        .pairingsOf(importer)
        .some((pairing) => isLive(pairing, request.node));
      if (isCalled)
        this.blame(importer, `What it gets from “${request.specifier}” is not in the maps`);
      return this.standIn(`${stem}.cjs`, `The bundle has nothing of ${path.posix.basename(target)}`)
        .path;
    }
    const isFolder = this.pool.isFolder(stem) && !stem.endsWith('/index');
    const base = isFolder ? `${stem}/index` : stem;
    const known = ['.ts', '.js'].map((end) => base + end).find((file) => this.standIns.has(file));
    const ending =
      TYPESCRIPT.test(importer.path) && !base.includes('node_modules/') ? '.ts' : '.js';
    const purpose = 'This file gave the bundle no code of its own, so no source map has it';
    return this.standIn(known ?? base + ending, purpose).path;
  }
}
