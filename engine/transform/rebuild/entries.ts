// Finds where each bundle starts, and sees to it that all its code is still led to from there.
import path from 'node:path';
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { loadsOf } from '../../code/modules/syntax.ts';
import { parentOf } from '../../code/parents.ts';
import { isCall } from '../../code/values.ts';
import { isFunction } from '../../code/walk.ts';
import { shorten } from '../../support/text.ts';
import type { MappedBundle, MappedSource } from './bundles.ts';
import type { Deployed } from './deployed/deployed.ts';
import { segmentsIn } from './deployed/segments.ts';
import type { Piece } from './deployed/pieces.ts';
import type { Tracer } from './deployed/trace.ts';
import { forEachLeaf } from './fit/leaves.ts';
import type { Linker } from './link.ts';
import { refusal } from './refusal.ts';
import { type StandIn, isAssetFile, loadsOfStandIn } from './stand-ins.ts';

/** The path of the file that each bundle is built from. A chunk that others load has none. */
export type Entries = ReadonlyMap<MappedBundle, string>;

/** The globals that a bundler's own statements use. */
const GLUE_GLOBALS =
  /^(Object|Symbol|exports|module|define|require|globalThis|self|window|global)$/;

function isChunk(tracer: Tracer, deployed: Deployed): boolean {
  if (/^[^]{0,300}?\b(webpackChunk|webpackJsonp)[^]{0,200}?\.push\(/.test(deployed.bundle.text))
    return !deployed.pieces.some(({ node, owner }) => !owner && tracer.moduleBehind(node));
  return tracer.all.some(({ parsed }) =>
    loadsOf(parsed).some(({ node, specifier }) => tracer.chunkFor(node, specifier) === deployed),
  );
}

/** Modules run after what they import, so the entry is the last. */
function lastModuleOf(tracer: Tracer, { pieces, factories }: Deployed): MappedSource | undefined {
  const tables = [...factories.values()];
  const outside = pieces.filter(
    (piece) => !tables.some(({ start, end }) => start <= piece.start && piece.end <= end),
  );
  const started = outside.map(
    ({ node, owner }) => owner ?? tracer.moduleBehind('init' in node ? node.init : node)?.owner,
  );
  return (
    started.findLast((source) => source && !source.isVendor && !isAssetFile(source.path)) ??
    started.findLast(Boolean)
  );
}

/** The object that a classic bundle leaves in a global. */
function returnedBy({ pieces }: Deployed): Binding | undefined {
  const last = pieces.at(-1)?.node;
  const isReturned = [parentOf(last), parentOf(parentOf(last))].some(
    (up) => up?.type === 'ReturnStatement',
  );
  const binding = bindingOf(last?.type === 'CallExpression' ? last.arguments[0] : last);
  return isReturned ? binding : undefined;
}

export function hasEffect({ node }: Piece): boolean {
  const value = node.type === 'VariableDeclarator' ? node.init : node;
  return value !== null && !isFunction(value) && value.type !== 'Literal';
}

/** A statement that no source gave, and that does more than join modules. */
export function isForeign(tracer: Tracer, { bundle, segments }: Deployed, piece: Piece): boolean {
  const { node, owner, start, end } = piece;
  if (owner || /Declarat/.test(node.type) || isFunction(node)) return false;
  const text = bundle.text.slice(start, end);
  const isRuntime = segmentsIn(segments, piece).some(({ index }) => index >= 0);
  if (isRuntime || /modulepreload|webpackChunk|webpackJsonp/.test(text)) return false;
  let acts = false;
  forEachLeaf(node, ({ kind, value, node: leaf }) => {
    const isHost =
      /^(globalThis|self|window)$/.test(String(value)) &&
      parentOf(leaf)?.type === 'MemberExpression';
    const [binding, call] = [bindingOf(leaf), parentOf(leaf)];
    const isCalled = binding && isCall(call) && call.callee === leaf;
    acts ||= isCalled === true && tracer.ownerOf(binding) !== undefined;
    acts ||= kind === 'global' && (isHost || !GLUE_GLOBALS.test(String(value)));
  });
  return acts;
}

class Starter {
  private readonly linker: Linker;
  private readonly deployed: Deployed;
  readonly main: string;
  private wrapper: StandIn | undefined;

  constructor(linker: Linker, deployed: Deployed) {
    this.linker = linker;
    this.deployed = deployed;
    const returned = returnedBy(deployed);
    const members = returned && linker.tracer.membersOf(returned);
    const lister = returned && members && linker.tracer.ownerOf(returned);
    const last = lister ?? lastModuleOf(linker.tracer, deployed);
    if (!last) throw refusal(`No source in the map of ${deployed.bundle.url} could be its entry.`);
    this.main = linker.include(last);
    const { exported = [], forwarded = [] } = linker.pool.factsOf(last) ?? {};
    const offered = [...exported, ...forwarded];
    const isOwn =
      linker.files.has(last) &&
      [...(members?.keys() ?? [])].every((name) => offered.includes(name));
    if (members && !isOwn) linker.supplier.giveAll(this.outer(), members);
  }

  get entry(): string {
    return this.wrapper?.path ?? this.main;
  }

  /** A file that stands before the authors' entry. */
  outer(): StandIn {
    const { url } = this.deployed.bundle;
    const name = path.posix.parse(url).name.replace(/[.-][\w-]{8}$/, '');
    const file = path.posix.join(this.main, '..', `${name}.entry.js`);
    this.wrapper ??= this.linker.standIn(file, `Starts ${url} as its bundler did`);
    this.wrapper.effects.add(this.main);
    return this.wrapper;
  }
}

/** A lost file may have imported it, only so that it runs. The nearest one does so again. */
function holderFor(linker: Linker, source: MappedSource): StandIn | undefined {
  const folderOf = (file: string): string => `${path.posix.dirname(file)}/`;
  const holders = [...linker.standIns.values()].filter(
    ({ path: file, replaces, wanted }) =>
      !file.endsWith('.cjs') &&
      (replaces
        ? replaces.bundle === source.bundle
        : wanted.size > 0 && source.path.startsWith(folderOf(file))),
  );
  const startOf = (one: MappedSource): number => linker.tracer.piecesOf(one)[0]?.start ?? 0;
  const mayImport = (importer: MappedSource): boolean =>
    linker.pool
      .factsOf(importer)
      ?.requests.some(
        ({ specifier }) =>
          linker.pool.find(linker.pool.targetOf(importer, specifier) ?? '')?.path === source.path,
      ) ?? true;
  const importers = holders.filter(
    ({ replaces }) => replaces && startOf(replaces) > startOf(source) && mayImport(replaces),
  );
  const barrels = holders.filter((one) => !one.replaces && loadsOfStandIn(one).length > 0);
  return (
    barrels.sort((a, b) => folderOf(b.path).length - folderOf(a.path).length)[0] ??
    importers.sort((a, b) => startOf(a.replaces ?? source) - startOf(b.replaces ?? source))[0]
  );
}

function includeRest(linker: Linker, deployed: Deployed, starter: Starter | undefined): void {
  const { tracer } = linker;
  const { bundle, pieces } = deployed;
  const keep = (file: string, source?: MappedSource): void => {
    const holder = (source && holderFor(linker, source)) ?? starter?.outer();
    if (!holder)
      throw refusal(`${bundle.url} holds ${file}, to which no import in the maps leads.`);
    holder.effects.add(file);
    linker.run();
  };
  // From the last, since it may lead to those before it.
  for (const piece of pieces.toReversed()) {
    const { node, owner } = piece;
    const called = node.type === 'CallExpression' ? tracer.moduleBehind(node) : undefined;
    const source = called ? called.owner : owner;
    if (!called && isForeign(tracer, deployed, piece)) {
      const text = shorten(bundle.text.slice(piece.start, piece.end), 60);
      if (!starter) throw refusal(`${bundle.url} has code that no source gave: ${text}`);
      starter.outer().cut.add([piece]);
      linker.fallbacks.linkCut(starter.outer());
      linker.run();
    }
    if (source && isAssetFile(source.path)) continue;
    if (!source || linker.has(source) || linker.isFromRegistry(source)) continue;
    const binding = 'id' in node ? bindingOf(node.id) : undefined;
    const waits = !called && (tracer.isFactory(node) || (binding && tracer.wrappedBy(binding)));
    if (source.isVendor && (waits || !hasEffect(piece))) continue;
    // One that only runs when asked for is kept as a file, for whoever asks.
    if (waits) linker.include(source);
    else keep(linker.include(source), called ? undefined : source);
  }
  linker.run();
}

export function linkEntries(linker: Linker, isInPage: (bundle: MappedBundle) => boolean): Entries {
  const { tracer } = linker;
  const starters = new Map<Deployed, Starter>();
  for (const deployed of tracer.all) {
    const { bundle } = deployed;
    const starts = bundle.route.type === 'module' && isInPage(bundle);
    if (starts || !isChunk(tracer, deployed)) starters.set(deployed, new Starter(linker, deployed));
  }
  if (starters.size === 0) throw refusal('No source in the maps could be an entry module.');
  linker.run();
  for (const deployed of tracer.all) includeRest(linker, deployed, starters.get(deployed));
  const entries = new Map([...starters].map(([{ bundle }, { entry }]) => [bundle, entry]));
  if (new Set(entries.values()).size < entries.size)
    throw refusal('One source is the entry of several bundles, built in different ways.');
  return entries;
}
