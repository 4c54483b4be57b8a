// Fills stand-ins, with what the deployed code shows that they must give.
import path from 'node:path';
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { declaredBy, exportsOf } from '../../code/modules/syntax.ts';
import { parentOf } from '../../code/parents.ts';
import { isCall } from '../../code/values.ts';
import { type Node, propertyNameOf } from '../../code/walk.ts';
import { type MappedSource, injectorOf } from './bundles.ts';
import type { Deployed } from './deployed/deployed.ts';
import { exportsOfFactory } from './deployed/webpack.ts';
import type { Linker } from './link.ts';
import type { Request } from './module-facts.ts';
import { DOES_NOT_FIT, refusal } from './refusal.ts';
import { type Forward, type Given, type StandIn, findForward } from './stand-ins.ts';
import { inferFlag, isLive } from './fit/live.ts';
import { type Use, isLiteral } from './uses.ts';

export class Supplier {
  private readonly linker: Linker;
  private readonly made = new Map<Binding, string>();

  constructor(linker: Linker) {
    this.linker = linker;
  }

  standInForAsset(importer: MappedSource, request: Request, target: string): string {
    const name = path.posix.basename(target);
    const { linker } = this;
    const standIn = linker.standIn(
      `${target.replace(/\?/, '.')}.js`,
      `${name} is served as it was deployed`,
    );
    const injector = linker.pool.files.get(injectorOf(target));
    if (injector && linker.canInclude(injector)) standIn.effects.add(linker.include(injector));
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
    const named = byName && linker.pool.files.get(byName.from);
    const source = named && linker.canInclude(named) ? named : undefined;
    const isCircular = byName && linker.leadsTo(byName, standIn.path);
    if (byName && source && !isCircular)
      given = { from: linker.include(source), imported: byName.imported };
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
    const { factory } =
      (standIn.replaces && this.linker.fallbacks.wrappedOf(standIn.replaces)) ?? {};
    const members = factory ? exportsOfFactory(factory) : chunk && this.exportsOfChunk(chunk);
    if (!members?.size || (!factory && chunk?.bundle === importer.bundle))
      return linker.blame(
        importer,
        `What it loads from ${path.posix.basename(standIn.path)} is not in the maps`,
      );
    if (!factory) return this.giveAll(standIn, members);
    const from = this.linker.fallbacks.bodyOf(standIn).path;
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
    const elsewhere = this.linker.readElsewhere(standIn, node, name);
    if (elsewhere) return elsewhere;
    const { tracer } = this.linker;
    const { factory, owner } = tracer.moduleBehind(node) ?? {};
    const key = node.type === 'MemberExpression' ? propertyNameOf(node) : undefined;
    if (
      factory &&
      owner &&
      key !== undefined &&
      this.linker.fallen.has(owner.path) &&
      this.linker.fallbacks.wrappedOf(owner)
    ) {
      const file = this.linker.include(owner);
      const holder = this.linker.standIns.get(file) as StandIn;
      return {
        from: file.endsWith('.cjs') ? file : this.linker.fallbacks.bodyOf(holder).path,
        imported: key,
      };
    }
    const binding = tracer.variableIn(node);
    const forward = binding && !standIn.cut.has(binding) && this.forwardTo(binding, standIn, name);
    if (forward && forward.from !== standIn.path) return forward;
    const local = bindingOf(node) && binding?.defs[0]?.name;
    const isHere = binding && standIn.cut.has(binding) && local;
    if (isHere) return { node: isHere };
    standIn.cut.read(node);
    this.linker.fallbacks.linkCut(standIn);
    return { node };
  }

  /** The export that a deployed variable is, in the file that answers for its module. */
  forwardTo(binding: Binding, asker: StandIn, name: string): Forward | undefined {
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
    const file = source ? linker.include(source) : linker.freePath(stem, '.js');
    this.made.set(binding, file);
    if (!source)
      this.giveAll(
        linker.standIn(file, `The members of ${name}, whose file no source map has`),
        members,
      );
    return file;
  }
}
