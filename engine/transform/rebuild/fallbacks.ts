// Puts a module's deployed code in the place of its source, with all that it uses of the rest.
import path from 'node:path';
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { importOf, loadOf } from '../../code/modules/syntax.ts';
import { findAncestor } from '../../code/parents.ts';
import { spanAt } from '../../code/spans.ts';
import { isCall } from '../../code/values.ts';
import { type Node, isFunction } from '../../code/walk.ts';
import type { MappedSource } from './bundles.ts';
import { type Deployed, deployedOf } from './deployed/deployed.ts';
import { segmentsIn } from './deployed/segments.ts';
import type { Wrapped } from './deployed/trace.ts';
import { exportsOfFactory, findUnknownUse, idAskedBy } from './deployed/webpack.ts';
import type { Linker } from './link.ts';
import { refusal } from './refusal.ts';
import type { StandIn } from './stand-ins.ts';

const ENDING = /\.[cm]?[jt]sx?$/;

export class Fallbacks {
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
    const standIn = linker.standIn(linker.freePath(target.replace(ENDING, ''), '.cjs'), purpose);
    this.made.set(key, standIn.path);
    const piece = factory
      ? linker.tracer.pieceAt(factory)
      : loader && linker.tracer.pieceOf(loader);
    standIn.loader = loader?.name;
    standIn.cut.add(piece ? [piece] : []);
    this.linkCut(standIn);
    return standIn.path;
  }

  wrappedOf(source: MappedSource): Wrapped | undefined {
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
  bodyOf({ path: file, purpose }: StandIn): StandIn {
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
    this.linker.supplier.giveAll(standIn, this.linker.supplier.exportsOfChunk(chunk));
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
    let forward = isWritten
      ? undefined
      : this.linker.supplier.forwardTo(binding, standIn, used.name);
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
    this.linker.supplier.giveAll(keyed, members);
    return keyed.path;
  }
}
