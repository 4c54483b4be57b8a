// Writes a factory as ES modules, with the entries of site.modules.json that pack them again.
import { type Binding, bindingOf, identifiersOf } from '../../../code/bindings.ts';
import { type Span, type TextEdit, sliceWith } from '../../../code/edit.ts';
import { relativeSpecifier } from '../../../code/modules/specifiers.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { contains, spanAt } from '../../../code/spans.ts';
import type { Node } from '../../../code/walk.ts';
import { isMangledName } from '../../../inspect/progress/classify.ts';
import { UNNAMED_LIBRARY } from '../../../protocol/vendor.ts';
import type { Handover, Packing, Packings } from '../../../workspace/build/module-map.ts';
import { isUsableName } from '../../codemod/rename/identifier.ts';
import { editsForRename } from '../../codemod/rename/spelling.ts';
import { camelCase, pascalCase, stemOf } from '../../naming/words.ts';
import {
  checkedModule,
  importItem,
  listStatement,
  refuse,
} from '../../vendor/rewrite/module-edits.ts';
import type { Unit } from '../hoisted/graph.ts';
import { commentsBefore } from '../hoisted/print.ts';
import { scheduleImports } from '../hoisted/schedule.ts';
import { marginsOf } from '../slices.ts';
import { type Glue, type Offer, exportKeyOf } from './glue.ts';
import { type Target, targetOfLink } from './linker.ts';
import { type TableModule, sourceOf } from './model.ts';
import type { Exported, Names } from './names.ts';
import {
  type Imports,
  type Printed,
  type Site,
  editsForLink,
  fileOf,
  oneLine,
  orNothing,
} from './print-common.ts';
import type { Require } from './requires.ts';
import { type Piece, type Shape, gluesOf, isGlue } from './shape.ts';
import { type Takes, replaceable } from './takes.ts';

/** The names that one file takes from one module: by imported name, `default` or `*`. */
type Clauses = Map<string, string>;

const BUNDLER_NAME = /^_*(TURBOPACK|WEBPACK)|__(WEBPACK|rspack)_|_default$|^_/;

function importLines(clauses: Clauses, specifier: string): string[] {
  const from = `from ${JSON.stringify(specifier)};`;
  const named = [...clauses].filter(([name]) => name !== '*' && name !== 'default');
  const list =
    named.length > 0 && `{ ${named.map(([name, local]) => importItem(name, local)).join(', ')} }`;
  const parts = [clauses.get('default'), list].filter(Boolean);
  const lines = parts.length > 0 ? [`import ${parts.join(', ')} ${from}`] : [];
  if (clauses.has('*')) lines.push(`import * as ${clauses.get('*')} ${from}`);
  return lines.length > 0 ? lines : [listStatement('import', [], specifier)];
}

function exportItem(name: string, local: string): string {
  return name === local ? name : `${local} as ${importItem(name, '').replace(/ as $/, '')}`;
}

function replacing({ start, end }: Span, text: string): TextEdit {
  return { start, end, text };
}

export class ModulePrinter {
  readonly #site: Site;
  readonly #module: TableModule;
  readonly #source: ParsedSource;
  readonly #shape: Shape;
  readonly #names: Names;
  readonly #files: readonly string[];
  readonly #taken: Set<string>;
  readonly #imports: Imports = {};
  #edits: TextEdit[] = [];
  /** Each unit in source order, with the index of its piece. */
  readonly #places: (Span & { piece: number })[];
  /** For each piece, what it takes from other factories. */
  readonly #clauses: Map<Require, Clauses>[];
  /** The name of the import that stands for a node. */
  readonly #locals = new Map<Node, string>();

  constructor(site: Site, module: TableModule) {
    this.#site = site;
    this.#module = module;
    this.#source = sourceOf(module);
    this.#shape = site.shapes.get(module) as Shape;
    this.#names = site.names.get(module) as Names;
    this.#files = site.files.get(module) ?? [];
    this.#taken = new Set(this.#names.taken);
    this.#clauses = this.#shape.pieces.map(() => new Map());
    this.#places = this.#shape.pieces
      .flatMap((one, piece) => this.#unitsOf(one).map(({ start, end }) => ({ start, end, piece })))
      .sort((a, b) => a.start - b.start);
  }

  #unitsOf({ items, early }: Piece): Unit[] {
    return [...early.map(({ glue }) => glue), ...items].flatMap((item) =>
      isGlue(item) ? item.units : item,
    );
  }

  #pieceAt({ start }: Span): number {
    return spanAt(this.#places, start)?.piece ?? 0;
  }

  #nameOf(binding: Binding): string {
    return this.#names.renamed.get(binding) ?? binding.name;
  }

  #freeName(first: string, second = first): string {
    const wanted = this.#taken.has(first) ? second : first;
    const stem = isUsableName(wanted) ? wanted : camelCase('the', wanted);
    let name = stem;
    for (let copy = 2; this.#taken.has(name); copy++)
      name = `${stem}${stem.length < 3 ? '$' : ''}${copy}`;
    this.#taken.add(name);
    return name;
  }

  /** What a module calls the export with a key. */
  #exportName({ module, id }: Target, key: string): string {
    const piece = this.#site.shapes.get(module)?.pieces.find((one) => one.id === id);
    const offer =
      piece &&
      gluesOf(piece)
        .flatMap(({ offers }) => offers)
        .find((one) => one.key === key);
    return (offer && this.#site.names.get(module)?.exported.get(offer)?.name) ?? key;
  }

  /** A name for a default import or a namespace. A guessed file name is a last resort. */
  #nameForModule(target: Target, variable: Binding | undefined, uses: readonly Node[]): string {
    const { packageName, path } = target.module.origin;
    const given = variable && !BUNDLER_NAME.test(variable.name) ? variable.name : undefined;
    const isKnown = path !== undefined || (!!packageName && packageName !== UNNAMED_LIBRARY);
    if (given && (!isKnown || !isMangledName(given))) return given;
    const isMain = packageName && (path ?? 'index') === 'index' && isKnown;
    const stem = isMain ? packageName.split('/').at(-1) : stemOf(fileOf(this.#site, target));
    const isHolder = isMain && uses.every((use) => parentOf(use)?.type === 'MemberExpression');
    const name =
      (isHolder ? pascalCase : camelCase)(stem?.replace(/-\d+$/, '') ?? '') || 'imported';
    return this.#freeName(name, `${name}Module`);
  }

  /** Turns the uses of one required module into uses of imports. */
  #planImport(require: Require): void {
    const { link, object, getter } = require;
    const target = targetOfLink(this.#module, link) as Target;
    const { named, whole, wholeIs } = this.#site.takes.get(require) as Takes;
    const bind = (name: string, local: string, nodes: readonly Node[]): void => {
      for (const node of nodes) {
        const parent = parentOf(node);
        const isShorthand = parent?.type === 'Property' && parent.shorthand;
        this.#edits.push(
          replacing(node, isShorthand ? `${sliceWith(this.#source.text, node)}: ${local}` : local),
        );
        this.#locals.set(node, local);
        const clauses = this.#clauses[this.#pieceAt(node)];
        clauses?.set(require, (clauses.get(require) ?? new Map()).set(name, local));
      }
    };
    for (const [key, nodes] of named) {
      const name = key === 'default' ? key : this.#exportName(target, key);
      const variable = getter ?? (whole.length > 0 ? undefined : object);
      bind(
        name,
        name === 'default' ? this.#nameForModule(target, variable, nodes) : this.#freeName(name),
        nodes,
      );
    }
    if (whole.length > 0) bind(wholeIs, this.#nameForModule(target, object, whole), whole);
    const packing = orNothing(this.#packingOfImport(require));
    if (packing) this.#imports[target.id] = packing;
  }

  #packingOfImport(require: Require): Imports[string] {
    const { link, units, object, getter, isWrapped } = require;
    const { named, whole, spellings } = this.#site.takes.get(require) as Takes;
    const packing = { ...spellings, ...(link.request && { request: link.request }) };
    if (units.length === 0) return { ...packing, inline: sliceWith(this.#source.text, link.node) };
    const isUsual =
      !getter && !isWrapped && (link.kind === 'interop') === (this.#module.bundler === 'turbopack');
    if (isUsual && (!object || named.size + whole.length > 0)) return packing;
    const holes = new Map<Binding | undefined, string>();
    for (const other of this.#shape.pieces.flatMap(({ requires }) => requires)) {
      holes.set(other.object, `<%module ${other.link.id}%>`);
    }
    holes.set(object, spellings.default === '<%default%>.default' ? '<%default%>' : '<%module%>');
    holes.set(getter, '<%default%>');
    return { ...packing, load: this.#template(units, [], holes) };
  }

  /** The code of some units, with holes, and with names that no file will use. */
  #template(
    units: readonly Unit[],
    offers: readonly Offer[],
    holes: ReadonlyMap<Binding | undefined, string> = new Map(),
  ): string {
    const hidden = [...this.#shape.hidden];
    const edits = offers.map(({ key, value }) => replacing(value, `<%${key}%>`));
    for (const binding of new Set(units.flatMap(({ uses }) => [...uses]))) {
      const name =
        holes.get(binding) ?? (hidden.includes(binding) && `__helper${hidden.indexOf(binding)}`);
      if (name) for (const node of identifiersOf(binding)) edits.push(replacing(node, name));
    }
    return units.map((unit) => oneLine(this.#statement(unit, edits))).join('; ');
  }

  #statement({ node }: Unit, edits: readonly TextEdit[]): string {
    const parent = parentOf(node);
    const code = sliceWith(this.#source.text, node, edits);
    if (parent?.type === 'VariableDeclaration') return `${parent.kind} ${code};`;
    return code.endsWith(';') || node.type.endsWith('Declaration') ? code : `${code};`;
  }

  #planEdits(): void {
    const { pieces, reads } = this.#shape;
    const requires = pieces.flatMap((piece) => piece.requires);
    for (const require of requires) this.#planImport(require);
    const lifted = new Set(requires.map(({ link }) => link));
    for (const link of this.#module.links.filter((one) => !lifted.has(one))) {
      const file = this.#files[this.#pieceAt(link.node)] as string;
      this.#edits.push(...editsForLink(this.#site, this.#module, link, file, this.#imports));
    }
    const offers = pieces.flatMap(gluesOf).flatMap((glue) => glue.offers);
    for (const member of reads) {
      const offer = offers.find(({ key }) => key === exportKeyOf(member)) as Offer;
      const node =
        replaceable(member) ?? refuse('it changes or calls its exports through `exports`');
      this.#edits.push(replacing(node, this.#names.exported.get(offer)?.name ?? ''));
    }
    for (const [binding, name] of this.#names.renamed) {
      this.#edits = this.#edits.concat(editsForRename(this.#source.text, binding, name));
    }
  }

  /** `export const name = value`, for an export that has no variable. */
  #inlineExport({ value }: Offer, name: string): string {
    const code = sliceWith(this.#source.text, value, this.#edits);
    const isAnonymous = value.type === 'FunctionExpression' && !value.id;
    if (name === 'default') return `export default ${isAnonymous ? code : `(${code})`};`;
    const isRead = this.#shape.reads.some((member) => exportKeyOf(member) === name);
    if (!isAnonymous || isRead) return `export const ${name} = (${code});`;
    return `\nexport ${code.replace(/^(async\s+)?function\s*\*?/, (keyword) => `${keyword} ${name}`)}`;
  }

  #printPiece(
    index: number,
    offered: ReadonlySet<Binding>,
  ): { code: string[]; packing: Partial<Packing> } {
    const piece = this.#shape.pieces[index] as Piece;
    const keys: Record<string, string> = {};
    /** By exported name, the local name of what no statement exports yet. */
    const listed = new Map<string, string>();
    const declarable = new Map<Binding, string>();
    const handovers: Handover[] = [];
    const placed = new Map<Glue, string[]>();
    const lastCode = piece.items.findLastIndex((item) => !isGlue(item));
    const isInline = (offer: Offer): boolean =>
      !offer.isLive && !this.#names.exported.get(offer)?.binding;

    for (const glue of gluesOf(piece)) {
      const at = piece.items.indexOf(glue);
      const later = piece.items.slice(at + 1).filter(isGlue);
      const atEnd =
        at > lastCode &&
        ![glue, ...later].some((one) => later.length > 0 && one.offers.some(isInline));
      const lines: string[] = [];
      const here: string[] = [];
      for (const offer of glue.offers) {
        const { name, binding } = this.#names.exported.get(offer) as Exported;
        keys[name] = offer.key;
        if (isInline(offer)) {
          lines.push(
            at < 0
              ? refuse('it reads an export before it is made')
              : this.#inlineExport(offer, name),
          );
          continue;
        }
        const local = binding ? this.#nameOf(binding) : this.#locals.get(offer.value);
        if (!local) refuse(`its export ${offer.key} is worked out each time it is read`);
        if (at >= 0 && !atEnd) here.push(exportItem(name, local));
        else listed.set(name, local);
        if (binding && listed.has(name) && (name === local || name === 'default'))
          declarable.set(binding, name);
      }
      if (at < 0) continue;
      placed.set(glue, here.length > 0 ? [...lines, listStatement('export', here)] : lines);
      const inline = glue.offers.filter(isInline).map(({ key }) => key);
      const read = this.#shape.reads.find(
        (member) => glue.kind === 'assigned' && exportKeyOf(member) === inline[0],
      );
      handovers.push({
        code: this.#template(glue.units, glue.offers),
        atEnd: atEnd || undefined,
        inline: orNothing(inline),
        read: read && sliceWith(this.#source.text, read),
      });
    }
    for (const binding of offered) {
      const name = this.#nameOf(binding);
      const isPublic = Object.hasOwn(keys, name);
      const offer = gluesOf(piece)
        .flatMap(({ offers }) => offers)
        .find(({ key }) => key === keys[name]);
      if (isPublic && bindingOf(offer?.value) !== binding)
        refuse(`it has two uses for the name ${name}`);
      if (isPublic) continue;
      keys[name] = '';
      listed.set(name, name);
      declarable.set(binding, name);
    }

    const code = piece.items.flatMap((item) =>
      isGlue(item) ? ['', ...(placed.get(item) ?? [])] : this.#printUnit(item, declarable, listed),
    );
    if (listed.size > 0)
      code.push(
        '',
        listStatement(
          'export',
          [...listed].map(([name, local]) => exportItem(name, local)),
        ),
      );
    const start: string[] = [];
    const afterImports: Record<string, string[]> = {};
    for (const { glue, after } of piece.early) {
      (after === undefined ? start : (afterImports[after] ??= [])).push(
        this.#template(glue.units, glue.offers),
      );
    }
    const value = gluesOf(piece).some(({ kind }) => kind === 'whole') || undefined;
    const open = (this.#site.open.has(this.#module) && !value) || undefined;
    const packing = {
      id: piece.id,
      exports: keys,
      open,
      value,
      start: orNothing(start),
      afterImports: orNothing(afterImports),
    };
    return { code, packing: { ...packing, handovers: orNothing(handovers) } };
  }

  /** A statement, with `export` before it where that can stand for a row of `listed`. */
  #printUnit(
    unit: Unit,
    declarable: ReadonlyMap<Binding, string>,
    listed: Map<string, string>,
  ): string {
    const { node, declares } = unit;
    const parent = parentOf(node);
    const isFirst = parent?.type !== 'VariableDeclaration' || parent.declarations[0] === node;
    const lead = isFirst
      ? commentsBefore(this.#source, (parent?.type === 'VariableDeclaration' ? parent : node).start)
      : '';
    const isCallable = /^(Function|Class)Declaration$/.test(node.type);
    const [binding] = declares;
    const isPlain =
      isCallable || (node.type === 'VariableDeclarator' && node.id.type === 'Identifier');
    const name = isPlain && binding?.defs.length === 1 ? declarable.get(binding) : undefined;
    const isExported =
      name !== undefined && (name !== 'default' || isCallable) && listed.delete(name);
    const keyword = isExported ? (name === 'default' ? 'export default ' : 'export ') : '';
    const code = `${lead}${keyword}${this.#statement(
      unit,
      this.#edits.filter((edit) => contains(unit, edit)),
    )}`;
    return isCallable ? `\n${code}\n` : code;
  }

  print(): Printed {
    this.#planEdits();
    const { pieces, graph, hidden } = this.#shape;
    const files = this.#files;
    const root = pieces.length - 1;
    const homes = new Map<Binding, number>();
    pieces.forEach((piece, index) => {
      for (const { declares } of this.#unitsOf(piece))
        for (const one of declares) if (!hidden.has(one)) homes.set(one, index);
    });
    const foreign = pieces.map((piece, index) =>
      [...new Set(this.#unitsOf(piece).flatMap(({ uses }) => [...uses]))].filter(
        (one) => (homes.get(one) ?? index) !== index,
      ),
    );
    const order = scheduleImports(
      foreign.map((used) => new Set(used.map((one) => homes.get(one) ?? root))),
    );
    const offered = Map.groupBy(new Set(foreign.flat()), (one) => homes.get(one));
    const kinds = new Set(
      [...graph.homeOf.keys()].filter((one) => homes.has(one)).map(({ kind }) => kind),
    );
    const isAllVar = kinds.has('var') && !kinds.has('let') && !kinds.has('const');

    const texts = new Map<string, string>();
    const packings: Packings = {};
    const { bundler, body } = this.#module;
    pieces.forEach((piece, index) => {
      const file = files[index] as string;
      const inner = (order[index] ?? []).map((other) => {
        const names = (foreign[index] ?? [])
          .filter((one) => homes.get(one) === other)
          .map((one) => this.#nameOf(one));
        return listStatement('import', names, relativeSpecifier(file, files[other] ?? ''));
      });
      const clauses = this.#clauses[index] as Map<Require, Clauses>;
      // What it is the first to import comes last, and so runs after the files before it.
      const known = [...clauses.keys()].filter((one) => !piece.requires.includes(one));
      const outer = [...known, ...piece.requires].flatMap((require) => {
        const target = targetOfLink(this.#module, require.link) as Target;
        return importLines(
          clauses.get(require) ?? new Map(),
          relativeSpecifier(file, fileOf(this.#site, target)),
        );
      });
      const { code, packing } = this.#printPiece(index, new Set(offered.get(index)));
      const banner = index === 0 ? marginsOf(this.#source).banner.trimStart() : '';
      const lines = [...inner, ...outer, '', ...code];
      if (!lines.some((line) => /^\s*(import|export)\b/m.test(line))) lines.push('export {};');
      texts.set(file, checkedModule(file, `${banner}${lines.join('\n')}\n`));
      const factory = {
        ...body?.header,
        var: isAllVar || undefined,
        imports: orNothing(this.#imports),
      };
      if (index === root) packings[file] = { bundler, ...factory, ...packing };
      else if (piece.id !== undefined)
        packings[file] = { bundler, partOf: files[root], ...packing };
    });
    return { texts, packings };
  }
}
