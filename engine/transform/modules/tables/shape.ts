// Lays a factory out as ES modules. Imports run before the code of their file, so wherever the
// factory requires something after code has run, a new file starts.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { contains, spanAt } from '../../../code/spans.ts';
import type { Node } from '../../../code/walk.ts';
import { outerThisIn, refuse } from '../../vendor/rewrite/module-edits.ts';
import { attribute } from '../hoisted/attribute.ts';
import { cutIntoFiles } from '../hoisted/cuts.ts';
import { type Graph, type Unit, graphOf, isBareVar } from '../hoisted/graph.ts';
import { freeUses } from './extract.ts';
import type { Id } from './find.ts';
import { type Glue, exportKeyOf, glueAt } from './glue.ts';
import { type Link, loaderMember } from './links.ts';
import { type TableModule, isAtLeast, sourceOf, targetOf } from './model.ts';
import { type Require, requireAt } from './requires.ts';

/** One file of a factory. */
export interface Piece {
  /** The id by which other modules import it. */
  id?: Id;
  readonly requires: Require[];
  /** Glue that runs before its code: at the start, or after one import. */
  readonly early: { readonly glue: Glue; readonly after?: Id }[];
  readonly items: (Unit | Glue)[];
}

export interface Shape {
  /** In the order in which they run. The last stands for the factory. */
  readonly pieces: readonly Piece[];
  readonly graph: Graph;
  /** Interop helpers, and the other variables that only glue uses. */
  readonly hidden: ReadonlySet<Binding>;
  /** Each `exports.key` that the module reads itself. */
  readonly reads: readonly Node[];
}

/** A smaller factory is one file, unless its imports call for more. */
const LARGE_FACTORY = 6000;

export function isGlue(item: Unit | Glue): item is Glue {
  return 'offers' in item;
}

export function gluesOf({ early, items }: Piece): Glue[] {
  return [...early.map(({ glue }) => glue), ...items.filter(isGlue)];
}

function doesNothing(item: Unit | Glue): boolean {
  return !isGlue(item) && (item.node.type === 'FunctionDeclaration' || isBareVar(item));
}

/** For each unit, whether a file may start at it: a variable shares its file with all that assigns to it. */
function openGaps({ units }: Graph): boolean[] {
  const last = new Map<Binding, number>();
  units.forEach(({ declares, writes }, index) => {
    for (const binding of [...declares, ...writes]) last.set(binding, index);
  });
  let reach = -1;
  return units.map(({ declares, writes }, index) => {
    const isOpen = reach < index;
    for (const binding of [...declares, ...writes]) reach = Math.max(reach, last.get(binding) ?? 0);
    return isOpen;
  });
}

/** The units of the interop helpers that the imports use. */
function helpersOf({ homeOf }: Graph, requires: readonly Require[]): Set<Unit> {
  const importing = new Set(requires.flatMap(({ units }) => units));
  const reached = new Set(requires.flatMap(({ units, isWrapped }) => (isWrapped ? units : [])));
  for (const unit of reached) for (const used of unit.uses) reached.add(homeOf.get(used) ?? unit);
  return new Set([...reached].filter((unit) => !importing.has(unit)));
}

/** Whether a bundler joined ES modules here. A CommonJS file stays the one file that it was. */
function isJoined(module: TableModule, glues: readonly Glue[]): boolean {
  const { text } = sourceOf(module);
  if (module.ids.length !== 1) return true;
  if (module.bundler === 'turbopack') return text.includes('require.s(');
  const isStrict = module.inStrictCode || !!module.body?.header.strict;
  return (
    module.bundler === 'webpack' &&
    (/require\.[rdn]\(/.test(text) || (isStrict && glues.length === 0))
  );
}

/** The units at which a large factory turns to another subject. */
function subjectCuts(module: TableModule, graph: Graph, code: Unit[]): Set<Unit> {
  const source = sourceOf(module);
  if (source.text.length < LARGE_FACTORY) return new Set();
  attribute(source, graph, new Set(), module.mapped);
  return new Set(cutIntoFiles(code, new Set(), false).flatMap((group) => group[0] ?? []));
}

class Layout {
  readonly pieces: Piece[] = [];
  /** The glue at the top of the factory, or all that is early where it has one id. */
  readonly head: Piece['early'] = [];
  readonly #module: TableModule;
  readonly #mayCut: boolean;
  readonly #open: boolean[];
  readonly #loaded = new Set<string>();
  /** The variables that the code of finished files uses. */
  readonly #usedBefore = new Set<Binding>();
  #isLast = false;

  constructor(module: TableModule, graph: Graph, mayCut: boolean) {
    this.#module = module;
    this.#mayCut = mayCut;
    this.#open = openGaps(graph);
    this.#start();
  }

  get current(): Piece {
    return this.pieces.at(-1) as Piece;
  }

  get #hasCode(): boolean {
    return !this.current.items.every(doesNothing);
  }

  #start(): void {
    for (const binding of this.#usedHere()) this.#usedBefore.add(binding);
    this.pieces.push({ requires: [], early: [], items: [] });
  }

  #usedHere(): Binding[] {
    const units = this.pieces.at(-1)?.items.flatMap((item) => (isGlue(item) ? item.units : item));
    return units?.flatMap(({ uses }) => [...uses]) ?? [];
  }

  #canCut(index: number): boolean {
    return this.#mayCut && !this.#isLast && !!this.#open[index];
  }

  /** False where it has to stay a call. */
  addRequire(require: Require, index: number): boolean {
    const id = String(require.link.id);
    const cuts =
      this.#hasCode || (this.current.id !== undefined && this.current.items.some(isGlue));
    if (this.#loaded.has(id) || (cuts && !this.#canCut(index))) return false;
    const before = cuts ? this.#usedHere() : [];
    const isUsedBefore = (one?: Binding): boolean =>
      !!one && (this.#usedBefore.has(one) || before.includes(one));
    if (isUsedBefore(require.object) || isUsedBefore(require.getter)) return false;
    if (cuts) this.#start();
    this.#loaded.add(id);
    this.current.requires.push(require);
    return true;
  }

  addGlue(glue: Glue, index: number): void {
    const { ids } = this.#module;
    const id = glue.id ?? ids[0];
    const isShared = ids.length > 1;
    if (isShared && glue.id === undefined)
      refuse('it does not say which of its modules an export is for');
    const isHoisted = ({ isLive, value }: Glue['offers'][number]): boolean =>
      isLive || bindingOf(value)?.kind === 'function';
    const isEarly = glue.kind !== 'whole' && glue.offers.every(isHoisted);
    const startsModule = glue.offers.length > 0 && glue.offers.every(({ isLive }) => isLive);
    const isOfAnother = (this.current.id ?? id) !== id;
    if (
      isShared &&
      (isOfAnother || (startsModule && this.#hasCode && this.current.id === undefined))
    ) {
      if (this.#canCut(index)) this.#start();
      else if (isOfAnother) refuse('its modules share a variable that both assign to');
    }
    const { current } = this;
    if (!isEarly || this.#hasCode) {
      current.items.push(glue);
      this.#isLast ||= !isShared;
    } else {
      const isHead =
        !isShared || (this.pieces.length === 1 && (this.head[0]?.glue.id ?? id) === id);
      (isHead ? this.head : current.early).push({ glue, after: current.requires.at(-1)?.link.id });
      if (isHead) return;
    }
    if (isShared) current.id = id;
  }

  addCode(unit: Unit, index: number, isNewSubject: boolean): void {
    const last = this.current.items.at(-1);
    const endsModule = !!last && isGlue(last);
    const lastRequire = this.current.requires.at(-1)?.link.node;
    const hasImportAhead =
      this.current.items.length === 0 || (!!lastRequire && contains(unit, lastRequire));
    if ((isNewSubject || endsModule) && !hasImportAhead && this.#canCut(index)) this.#start();
    this.current.items.push(unit);
  }
}

/** The last file is the factory's own, and no other may need it. */
function withRoot(module: TableModule, { pieces, head }: Layout): Piece[] {
  const last = pieces.at(-1) as Piece;
  const id = head[0]?.glue.id ?? (module.ids.length === 1 ? module.ids[0] : undefined);
  const declared = new Set(last.items.flatMap((item) => (isGlue(item) ? [] : [...item.declares])));
  const isNeeded = pieces
    .slice(0, -1)
    .some((piece) =>
      [...piece.items, ...gluesOf(piece)]
        .flatMap((item) => (isGlue(item) ? item.units : item))
        .some(({ uses }) => [...uses].some((one) => declared.has(one))),
    );
  const isTaken = last.id !== undefined && ((id ?? last.id) !== last.id || last.early.length > 0);
  const handsOver = module.ids.length <= 1 && last.items.some(isGlue);
  const root: Piece =
    isTaken || (isNeeded && !handsOver) ? { requires: [], early: [], items: [] } : last;
  root.id ??= id;
  root.early.unshift(...head);
  const all = root === last ? pieces : [...pieces, root];
  const faces = all.flatMap((piece) => piece.id ?? []);
  if (new Set(faces).size < faces.length) refuse('the exports of one of its modules lie far apart');
  if (faces.length < module.ids.length) refuse('one of its modules has no exports to tell it by');
  return all;
}

/** Refuses a module whose code still deals with the loader's objects. Gives its reads of `exports.key`. */
function checkLeftovers(module: TableModule, glues: readonly Glue[]): Node[] {
  const source = sourceOf(module);
  const spans = glues.flatMap(({ units }) => units).sort((a, b) => a.start - b.start);
  const values = glues.flatMap(({ offers }) => offers.map(({ value }) => value));
  const isInCode = (use: Node): boolean =>
    !spanAt(spans, use.start) || values.some((one) => contains(one, use));
  if (freeUses(source, 'module').some(isInCode)) refuse('it uses `module` as an object');
  if (outerThisIn(source.program).some(isInCode)) refuse('it takes `this` for its exports');
  const keys = glues.flatMap(({ offers, id }) => offers.map(({ key }) => `${id} ${key}`));
  if (new Set(keys).size < keys.length) refuse('it assigns to an export more than once');
  if (glues.some(({ kind }) => kind === 'whole') && glues.length > module.ids.length) {
    refuse('it both replaces `module.exports` and adds to it');
  }
  // webpack's helpers are given the object that they fill, which may be a joined module's namespace.
  const loaderUses = module.bundler === 'turbopack' ? freeUses(source, 'require') : [];
  for (const use of loaderUses.filter(isInCode)) {
    if (/^[svnjem]$/.test(loaderMember(parentOf(use) as Node) ?? ''))
      refuse('its exports are worked out as it runs');
  }
  const assigned = new Set(
    glues.flatMap(({ kind, offers }) => (kind === 'assigned' ? offers[0]?.key : [])),
  );
  return freeUses(source, 'exports')
    .filter(isInCode)
    .map((use) => {
      const member = parentOf(use) as Node;
      return assigned.has(exportKeyOf(member)) ? member : refuse('it uses `exports` as an object');
    });
}

/** Throws a refusal, which says why, for a factory that ES modules cannot say. */
export function shapeOf(module: TableModule): Shape {
  const source = sourceOf(module);
  if (module.body?.sloppyNeed) refuse(module.body.sloppyNeed);
  const graph = graphOf(source);
  const { units } = graph;
  const ordered = units.toSorted((a, b) => a.start - b.start);
  const known = module.links.filter(({ id }) => targetOf(module, id));
  const linksOf = Map.groupBy(known, (link: Link) => spanAt(ordered, link.node.start));
  const requires = units.map((unit, index) =>
    requireAt(module, graph, index, linksOf.get(unit) ?? []),
  );
  const helpers = helpersOf(
    graph,
    requires.filter((one) => one !== undefined),
  );
  const glues = units.map((unit, index): Glue | undefined =>
    helpers.has(unit)
      ? { kind: 'declared', units: [unit], offers: [], own: [...unit.declares] }
      : glueAt(source, units, index, module.bundler),
  );
  const allGlue = glues.filter((glue) => glue !== undefined);
  const reads = checkLeftovers(module, allGlue);

  const isLibrary = !!module.origin.packageName && module.ids.length === 1;
  const mayCut = isAtLeast(module, 'cut') && !isLibrary && isJoined(module, allGlue);
  const layout = new Layout(module, graph, mayCut);
  const code = units.filter((_unit, index) => !requires[index]?.units.length && !glues[index]);
  const subjects =
    mayCut && !module.origin.packageName ? subjectCuts(module, graph, code) : new Set();
  const taken = new Set<Unit>();
  units.forEach((unit, index) => {
    if (taken.has(unit)) return;
    const [require, glue] = [requires[index], glues[index]];
    const isWanted = require && (require.units.length > 0 || module.level === 'split');
    const isImport = isWanted && layout.addRequire(require, index);
    if (isImport) for (const one of require.units) taken.add(one);
    if (taken.has(unit)) return;
    for (const one of glue?.units ?? []) taken.add(one);
    if (glue && helpers.has(unit) && doesNothing(unit)) layout.head.push({ glue });
    else if (glue) layout.addGlue(glue, index);
    else layout.addCode(unit, index, subjects.has(unit));
  });

  const pieces = withRoot(module, layout);
  const hidden = new Set(allGlue.flatMap(({ own = [] }) => own));
  const isSeen = (item: Unit | Glue): boolean =>
    !isGlue(item) && [...item.uses].some((one) => hidden.has(one));
  if (pieces.some(({ items }) => items.some(isSeen)))
    refuse('it requires a module after other code has run');
  return { pieces, graph, hidden, reads };
}
