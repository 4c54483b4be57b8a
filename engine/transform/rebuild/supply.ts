// Fills stand-ins, with what the deployed code shows that they must give.
import path from 'node:path';
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { declaredBy, exportsOf, importOf, loadOf } from '../../code/modules/syntax.ts';
import { findAncestor, parentOf } from '../../code/parents.ts';
import { isCall } from '../../code/values.ts';
import { type Node, isFunction, propertyNameOf } from '../../code/walk.ts';
import type { MappedSource } from './bundles.ts';
import { spanAt } from '../../code/spans.ts';
import { type Deployed, deployedOf } from './deployed/deployed.ts';
import { segmentsIn } from './deployed/segments.ts';
import type { Wrapped } from './deployed/trace.ts';
import { exportsOfFactory, findUnknownUse, idAskedBy } from './deployed/webpack.ts';
import type { Linker } from './link.ts';
import type { Request } from './module-facts.ts';
import { DOES_NOT_FIT, refusal } from './refusal.ts';
import { type Forward, type Given, type StandIn, findForward } from './stand-ins.ts';
import { inferFlag, isLive } from './fit/live.ts';
import { type Use, isLiteral } from './uses.ts';

const ENDING = /\.[cm]?[jt]sx?$/;

export class Supplier {
  private readonly linker: Linker;
  private readonly made = new Map<object, string>();
  private readonly linked = new Map<StandIn, Map<Binding, number>>();

  constructor(linker: Linker) {
    this.linker = linker;
  }

  /** The empty file that will hold a source's deployed code. */
  standInFor(source: MappedSource): StandIn {
    const { linker } = this;
    const wrapped = this.wrappedOf(source);
    const isCommonJs =
      wrapped && (!wrapped.factory || exportsOfFactory(wrapped.factory).size === 0);
    // The build would take `.svelte.js` for a file that needs Svelte's compiler.
    const file =
      source.path.replace(ENDING, '').replace(/\.svelte$/, '-svelte') +
      (isCommonJs ? '.cjs' : '.js');
    const purpose = `${path.posix.basename(source.path)} as it was deployed. ${linker.fallen.get(source.path)}`;
    return linker.standIn(file, purpose, source);
  }

  fill(standIn: StandIn, source: MappedSource): void {
    const { tracer, pool } = this.linker;
    const wrapped = this.wrappedOf(source);
    if (!wrapped?.factory && pool.copiesOf(source).length > 1)
      throw refusal(
        `${source.path} cannot be used, and several bundles hold it in different forms.`,
      );
    const holder =
      wrapped?.factory && !standIn.path.endsWith('.cjs') ? this.bodyOf(standIn) : standIn;
    holder.loader = wrapped?.loader?.name;
    holder.cut.add(tracer.piecesOf(source));
    if (!wrapped) this.blameEntangled(source);
    this.linkCut(holder);
  }

  /** The path of the file for a wrapped module. `target` names one that is in no map. */
  includeWrapped({ owner, factory, loader }: Wrapped, target: string): string {
    const { linker } = this;
    if (owner) return linker.include(owner);
    const key = (factory ?? loader) as object;
    const known = this.made.get(key);
    if (known) return known;
    const purpose = `${path.posix.basename(target)} as it was deployed. No source map has it`;
    const standIn = linker.standIn(this.freePath(target.replace(ENDING, ''), '.cjs'), purpose);
    this.made.set(key, standIn.path);
    const piece = factory
      ? linker.tracer.pieceAt(factory)
      : loader && linker.tracer.pieceOf(loader);
    standIn.loader = loader?.name;
    standIn.cut.add(piece ? [piece] : []);
    this.linkCut(standIn);
    return standIn.path;
  }

  standInForAsset(importer: MappedSource, request: Request, target: string): string {
    const name = path.posix.basename(target);
    const { linker } = this;
    const standIn = linker.standIn(
      `${target.replace(/\?/, '.')}.js`,
      `${name} is served as it was deployed`,
    );
    if (request.isRequire && parentOf(request.node)?.type !== 'ExpressionStatement')
      linker.blame(importer, `What it gets by requiring ${name} is not in the maps`);
    return standIn.path;
  }

  /** Works out one export of a stand-in from its uses. */
  give(standIn: StandIn, name: string): void {
    const { linker } = this;
    const uses = standIn.wanted.get(name) ?? [];
    const direct = uses.flatMap(
      ({ path: members, deployed }) => (members.length === 0 && deployed) || [],
    );
    const variable = direct.find((node) => !isLiteral(node));
    this.blameTwoMeanings(name, uses);
    let given = variable ? this.valueOf(standIn, variable, name) : this.declaredAs(standIn, name);
    const byName =
      given || standIn.replaces ? undefined : findForward(linker.pool, standIn.path, name);
    const source = byName && linker.pool.files.get(byName.from);
    const isCircular = byName && linker.leadsTo(byName, standIn.path);
    if (source && !isCircular) given = { from: linker.include(source), imported: byName.imported };
    given ??= direct[0] && !variable ? { node: direct[0] } : undefined;
    const hasMembers = uses.some((use) => use.path.length > 0 && use.deployed);
    if (!given && hasMembers) given = this.namespaceFor(standIn, name, uses);
    if (given) standIn.exports.set(name, given);
    // What the module itself holds is settled. Anything else may be in a lost file too.
    if (
      given &&
      'from' in given &&
      given.from !== standIn.path &&
      (source || given.imported === '*')
    )
      linker.demand(given.from, given.imported, uses);
  }

  /** Gives a stand-in all the members of the object that the bundler made for it. */
  giveWhole(target: string, uses: readonly Use[]): void {
    const { linker } = this;
    const standIn = linker.standIns.get(target);
    if (!standIn || target.endsWith('.cjs')) return;
    for (const { deployed, importer, pairing, written } of uses) {
      const binding = deployed && linker.tracer.variableIn(deployed);
      const members = binding && linker.tracer.membersOf(binding);
      if (members) this.giveAll(standIn, members);
      else if (isLive(pairing, written))
        linker.blame(
          importer,
          `What it gets from ${path.posix.basename(target)} is not in the maps`,
        );
    }
  }

  /** Gives the stand-in behind an `import()` the exports that the deployed chunk had. */
  giveChunk(target: string | undefined, importer: MappedSource, load: Node): void {
    const { linker } = this;
    const standIn = target === undefined ? undefined : linker.standIns.get(target);
    const pairing = linker.pool.pairingOf(importer);
    if (!standIn || !pairing?.isDeployed(load) || standIn.path.endsWith('.cjs')) return;
    const chunk = linker.tracer.all.find(({ bundle }) => bundle === standIn.replaces?.bundle);
    const { factory } = (standIn.replaces && this.wrappedOf(standIn.replaces)) ?? {};
    const members = factory ? exportsOfFactory(factory) : chunk && this.exportsOfChunk(chunk);
    if (!members?.size || (!factory && chunk?.bundle === importer.bundle))
      return linker.blame(
        importer,
        `What it loads from ${path.posix.basename(standIn.path)} is not in the maps`,
      );
    if (!factory) return this.giveAll(standIn, members);
    const from = this.bodyOf(standIn).path;
    for (const name of members.keys()) standIn.exports.set(name, { from, imported: name });
  }

  giveAll(standIn: StandIn, members: ReadonlyMap<string, Node>): void {
    for (const [name, node] of members) {
      if (standIn.exports.has(name)) continue;
      // Set first, since a namespace can hold itself.
      standIn.exports.set(name, { code: 'undefined' });
      standIn.exports.set(name, this.valueOf(standIn, node, name) ?? { code: 'undefined' });
    }
  }

  exportsOfChunk({ parsed }: Deployed): Map<string, Node> {
    const { named } = exportsOf(parsed);
    return new Map([...named].flatMap(([name, { local }]) => (local ? [[name, local]] : [])));
  }

  /** What no deployed code shows must be something that the build did away with. */
  settleRest(): void {
    const { linker } = this;
    for (const standIn of linker.standIns.values()) {
      for (const [name, uses] of standIn.wanted) {
        if (standIn.exports.has(name)) continue;
        const live = uses.filter(({ pairing, written }) => isLive(pairing, written));
        const code = live.length === 0 ? 'undefined' : this.guess(standIn, name, live);
        standIn.exports.set(name, { code: `${code} /* Nothing of it was deployed. */` });
        const from = path.posix.basename(standIn.replaces?.path ?? standIn.path);
        for (const { importer } of code === undefined ? live : [])
          linker.blame(importer, `The bundle does not show what it got as ${name} from ${from}`);
      }
    }
  }

  /** The deployed variable that the source of a fallback exports as `name`. */
  private declaredAs({ replaces, cut }: StandIn, name: string): Given | undefined {
    const { tracer } = this.linker;
    const declared = (replaces ? tracer.piecesOf(replaces) : []).flatMap(({ node }) =>
      declaredBy(node),
    );
    const node = declared.find((id) => {
      const binding = bindingOf(id);
      return binding && cut.has(binding) && tracer.exportNameOf(binding) === name;
    });
    return node && { node };
  }

  /** One name cannot stand for two variables. The use that is outvoted is not what was deployed. */
  private blameTwoMeanings(name: string, uses: readonly Use[]): void {
    const { linker } = this;
    const meaningOf = ({ deployed, path: members }: Use): Binding | undefined => {
      const variable =
        deployed && members.length === 0 ? linker.tracer.variableIn(deployed) : undefined;
      return variable && linker.tracer.originOf(variable);
    };
    const groups = Map.groupBy(uses, meaningOf);
    groups.delete(undefined);
    const [most, ...others] = [...groups.values()].sort((a, b) => b.length - a.length);
    const isTied = most !== undefined && most.length === others[0]?.length;
    for (const { importer } of [isTied ? most : [], ...others].flat())
      linker.blame(
        importer,
        `${DOES_NOT_FIT}: it has ${name} where the deployed code has another name`,
      );
  }

  private guess(standIn: StandIn, name: string, uses: readonly Use[]): string | undefined {
    const isDroppedCall = ({ written }: Use): boolean => {
      const call = parentOf(written);
      return (
        isCall(call) && call.callee === written && parentOf(call)?.type === 'ExpressionStatement'
      );
    };
    if (uses.some((use) => use.path.length > 0 || use.deployed)) return undefined;
    const isKnown = standIn.replaces ?? this.linker.pool.exportersOf(name).length > 0;
    return uses.every(isDroppedCall) && !isKnown ? '() => {}' : inferFlag(uses)?.toString();
  }

  private freePath(stem: string, ending: string): string {
    const { standIns, pool } = this.linker;
    let file = stem + ending;
    for (let copy = 2; standIns.has(file) || pool.files.has(file); copy++)
      file = `${stem}-${copy}${ending}`;
    return file;
  }

  private wrappedOf(source: MappedSource): Wrapped | undefined {
    const { tracer } = this.linker;
    for (const { node } of tracer.piecesOf(source)) {
      if (tracer.isFactory(node)) return { owner: source, factory: node };
      const binding = 'id' in node ? bindingOf(node.id) : undefined;
      const wrapped = binding && tracer.wrappedBy(binding);
      if (wrapped) return wrapped;
    }
    return undefined;
  }

  /** The file that runs webpack's function for an ES module, whose exports have other keys. */
  private bodyOf({ path: file, purpose }: StandIn): StandIn {
    return this.linker.standIn(file.replace(/\.js$/, '.deployed.cjs'), purpose);
  }

  /** A minifier may have moved another module's top-level call here, and it must not run twice. */
  private blameEntangled(source: MappedSource): void {
    const { linker } = this;
    const mixed = `Its deployed code is mixed with that of ${source.path}`;
    for (const piece of linker.tracer.piecesOf(source)) {
      const { segments } = linker.tracer.deployedAt(piece.node);
      for (const { source: other, offset } of segmentsIn(segments, piece)) {
        const leaf = other && other !== source && linker.pool.pairingOf(other)?.leavesAt(offset)[0];
        if (leaf && !findAncestor(leaf.node, isFunction) && findAncestor(leaf.node, isCall))
          linker.blame(other, mixed);
      }
    }
    // And what it moved from here into another module is to be had only there.
    const { pieces, landings } = deployedOf(source.bundle);
    for (const { leaf } of landings.get(source) ?? []) {
      const host = spanAt(pieces, leaf.node.start)?.owner;
      if (host && host !== source) linker.blame(host, mixed);
    }
  }

  /** A module with the members that were used, as of an enum whose values were put in place. */
  private namespaceFor(standIn: StandIn, name: string, uses: readonly Use[]): Given {
    const { linker } = this;
    const file = standIn.path.replace(/\.\w+$/, `.${name.replace(/[^\w$]/g, '_')}$&`);
    const purpose = `What the bundle shows of ${name}, which no source map has`;
    for (const use of uses) {
      if (use.path.length === 0 && isLive(use.pairing, use.written))
        linker.blame(use.importer, `The bundle shows only some members of ${name}`);
    }
    return { from: linker.standIn(file, purpose).path, imported: '*' };
  }

  /** How a stand-in can give what a deployed expression holds. */
  private valueOf(standIn: StandIn, node: Node, name: string): Given | undefined {
    const { tracer } = this.linker;
    const { factory, owner } = tracer.moduleBehind(node) ?? {};
    const key = node.type === 'MemberExpression' ? propertyNameOf(node) : undefined;
    if (
      factory &&
      owner &&
      key !== undefined &&
      this.linker.fallen.has(owner.path) &&
      this.wrappedOf(owner)
    ) {
      const file = this.linker.include(owner);
      const holder = this.linker.standIns.get(file) as StandIn;
      return { from: file.endsWith('.cjs') ? file : this.bodyOf(holder).path, imported: key };
    }
    const binding = tracer.variableIn(node);
    const forward = binding && !standIn.cut.has(binding) && this.forwardTo(binding, standIn, name);
    if (forward && forward.from !== standIn.path) return forward;
    const local = bindingOf(node) && binding?.defs[0]?.name;
    const isHere = binding && standIn.cut.has(binding) && local;
    if (isHere) return { node: isHere };
    standIn.cut.read(node);
    this.linkCut(standIn);
    return { node };
  }

  /** The export that a deployed variable is, in the file that answers for its module. */
  private forwardTo(binding: Binding, asker: StandIn, name: string): Forward | undefined {
    const { linker } = this;
    const { tracer } = linker;
    const members = tracer.membersOf(binding);
    if (members) return { from: this.moduleFor(binding, members, asker, name), imported: '*' };
    const owner = tracer.ownerOf(binding);
    if (!owner || tracer.isGlue(binding)) return undefined;
    const from = linker.include(owner);
    const holder = linker.standIns.get(from);
    const declared = binding.defs[0]?.name as Node;
    if (holder) {
      if (from.endsWith('.cjs'))
        throw refusal(`Other modules reach into the deployed code of ${owner.path}.`);
      const imported = tracer.exportNameOf(binding) ?? `${binding.name}$deployed`;
      holder.exports.set(imported, { node: declared });
      return { from, imported };
    }
    const imported = tracer.exportNameOf(binding);
    if (imported === undefined)
      linker.blame(
        owner,
        `The deployed code of ${asker.replaces?.path ?? asker.path} uses what it does not export`,
      );
    return { from, imported: imported ?? name };
  }

  /** The source that a namespace object stands for, or else a stand-in with its members. */
  private moduleFor(
    binding: Binding,
    members: ReadonlyMap<string, Node>,
    asker: StandIn,
    name: string,
  ): string {
    const { linker } = this;
    const known = this.made.get(binding);
    if (known) return known;
    const owners = new Set(
      [...members.values()].map((node) => {
        const variable = linker.tracer.variableIn(node);
        return variable && linker.tracer.ownerOf(variable);
      }),
    );
    const isIt = (source: MappedSource | undefined): boolean => {
      const { exported = [], forwarded = [] } = (source && linker.pool.factsOf(source)) ?? {};
      const offered = new Set([...exported, ...forwarded]);
      return (
        [...members.keys()].every((key) => offered.has(key)) &&
        !linker.fallen.has(source?.path ?? '')
      );
    };
    const source = [linker.tracer.ownerOf(binding), ...owners].find(isIt);
    const stem = asker.path.replace(/\.\w+$/, `.${name.replace(/[^\w$]/g, '_')}`);
    const file = source ? linker.include(source) : this.freePath(stem, '.js');
    this.made.set(binding, file);
    if (!source)
      this.giveAll(
        linker.standIn(file, `The members of ${name}, whose file no source map has`),
        members,
      );
    return file;
  }

  /** Gives a stand-in's deployed code all that it uses of other modules. */
  linkCut(standIn: StandIn): void {
    const done = this.linked.get(standIn) ?? new Map<Binding, number>();
    this.linked.set(standIn, done);
    for (const [binding, uses] of standIn.cut.needs) {
      const isOwn = standIn.cut.has(binding) && !this.linker.tracer.isWebpackRequire(binding);
      if (done.get(binding) === uses.length || isOwn) continue;
      done.set(binding, uses.length);
      this.linkNeed(standIn, binding, uses);
    }
    for (const [load, target] of standIn.cut.chunks) {
      const chunk = this.linker.tracer.chunkFor(load, loadOf(load)?.specifier ?? '');
      if (chunk && target === undefined) standIn.cut.chunks.set(load, this.standInForChunk(chunk));
    }
  }

  private standInForChunk(chunk: Deployed): string {
    const { url } = chunk.bundle;
    const file = `deployed/${path.posix.basename(url)}`;
    const standIn = this.linker.standIn(file, `The exports of ${url}, which deployed code loads`);
    this.giveAll(standIn, this.exportsOfChunk(chunk));
    return file;
  }

  private linkNeed(standIn: StandIn, used: Binding, uses: readonly Node[]): void {
    const { tracer } = this.linker;
    const subject = standIn.replaces?.path ?? standIn.path;
    if (tracer.isWebpackRequire(used)) return this.linkWebpack(standIn, used, uses);
    const binding = tracer.declarationOf(used);
    const wrapped = tracer.wrappedBy(binding);
    if (wrapped) {
      standIn.loaders.set(used.name, this.includeWrapped(wrapped, `deployed/${binding.name}`));
      return;
    }
    const isWritten = used.references.some((use) => use.isWrite() && uses.includes(use.identifier));
    let forward = isWritten ? undefined : this.forwardTo(binding, standIn, used.name);
    const piece = tracer.pieceOf(binding);
    if (!forward && !isWritten && piece && binding !== used && !importOf(binding)) {
      const { url } = tracer.deployedAt(piece.node).bundle;
      const shared = this.linker.standIn(
        `deployed/${path.posix.parse(url).name}.shared.js`,
        `What the bundler wrote in ${url}`,
      );
      shared.cut.add([piece]);
      shared.exports.set(binding.name, { node: binding.defs[0]?.name as Node });
      this.linkCut(shared);
      forward = { from: shared.path, imported: binding.name };
    }
    if (!forward)
      throw refusal(`The deployed code of ${subject} cannot be parted from its bundle.`);
    standIn.imports.set(used.name, forward);
  }

  private linkWebpack(standIn: StandIn, load: Binding, uses: readonly Node[]): void {
    const unknown = findUnknownUse(uses);
    if (unknown)
      throw refusal(
        `The deployed code of ${standIn.replaces?.path ?? standIn.path} needs webpack’s runtime for “${unknown}”.`,
      );
    standIn.webpack ??= { name: standIn.cut.runsFactory ? '' : load.name, modules: new Map() };
    for (const id of uses.flatMap((use) => idAskedBy(use) ?? [])) {
      const wrapped = this.linker.tracer.moduleWithId(id);
      if (!wrapped) throw refusal(`Webpack’s module ${id} is in no bundle that has a map.`);
      standIn.webpack.modules.set(id, this.underWebpackKeys(wrapped, id));
    }
  }

  /** The file that gives a module's exports under the keys that deployed code reads. */
  private underWebpackKeys(wrapped: Wrapped, id: string): string {
    const { linker } = this;
    const { factory, owner } = wrapped;
    const file = this.includeWrapped(wrapped, `deployed/${id.replace(/\W/g, '_')}`);
    if (!owner || !factory || file.endsWith('.cjs')) return file;
    const holder = linker.standIns.get(file);
    if (holder && this.wrappedOf(owner)) return this.bodyOf(holder).path;
    if (linker.pool.factsOf(owner)?.isModule === false) return file;
    const members = exportsOfFactory(factory);
    if (members.size === 0 && this.wrappedOf(owner))
      linker.blame(owner, 'Deployed code reads its exports under other names');
    const purpose = `The exports of ${path.posix.basename(owner.path)}, under the keys that deployed code reads`;
    const keyed = linker.standIn(`${owner.path.replace(ENDING, '')}.keys.js`, purpose);
    keyed.effects.add(file);
    this.giveAll(keyed, members);
    return keyed.path;
  }
}
