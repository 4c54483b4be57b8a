import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { sliceWith } from '../../../code/edit.ts';
import { Purity } from '../../../code/effects.ts';
import { holdsJsx, pragmasOf } from '../../../code/jsx-pragma.ts';
import { relativeSpecifier, respell } from '../../../code/modules/specifiers.ts';
import { clauseName, exportsOf, importOf, loadsOf } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import { type ParsedSource, parse } from '../../../code/parse.ts';
import { scopesOf } from '../../../code/scope.ts';
import { contains } from '../../../code/spans.ts';
import type { Node } from '../../../code/walk.ts';
import type { SymbolRename } from '../../../protocol/ledger.ts';
import { routeOfSource } from '../../../workspace/build/site-map.ts';
import type { FileEdits } from '../../../workspace/edits.ts';
import type { Unit } from '../../modules/hoisted/graph.ts';
import { commentsBefore, statementOf } from '../../modules/hoisted/print.ts';
import { importAgain } from '../../vendor/move/vendor-module.ts';
import { importItem, withExportWrappers } from '../../vendor/rewrite/module-edits.ts';
import { type Project, type ProjectFile, storedForm } from '../project/load.ts';
import { moduleGraphOf } from '../project/module-graph.ts';
import { editsForRemoval } from '../shake/removal.ts';
import { ModuleEditor } from './module-editor.ts';
import { refuseMove } from './paths.ts';
import { type Placement, placeUnits } from './placement.ts';

export interface MovePlan {
  readonly edits: FileEdits;
  readonly renames: readonly SymbolRename[];
}

/** Moves top-level declarations of one module. `targets` gives the names for each file. */
export function planDeclarationMoves(
  project: Project,
  file: string,
  targets: ReadonlyMap<string, readonly string[]>,
): MovePlan {
  for (const one of [file, ...targets.keys()]) {
    const { isClassic, source } = project.files.get(one) ?? {};
    if (!isClassic || (one !== file && source?.program.body.length === 0)) continue;
    refuseMove(
      `${one} is a classic script, whose top-level names are globals that other scripts may ` +
        'share. Only modules can give and take declarations.',
    );
  }
  return new Mover(project, (project.files.get(file) as ProjectFile).source, targets).plan();
}

class Mover {
  readonly #project: Project;
  readonly #source: ParsedSource;
  readonly #placement: Placement;
  readonly #editors = new Map<string, ModuleEditor>();
  /** What the file that is left still names. */
  readonly #needed = new Set<Binding>();

  constructor(
    project: Project,
    source: ParsedSource,
    targets: ReadonlyMap<string, readonly string[]>,
  ) {
    this.#project = project;
    this.#source = source;
    this.#placement = placeUnits(source, targets);
  }

  plan(): MovePlan {
    const { units, moved, fileOf } = this.#placement;
    const { file } = this.#source;
    const origin = this.#editor(file);
    for (const unit of units.filter((one) => fileOf(one) === file))
      for (const binding of unit.uses) this.#needed.add(binding);
    this.#followExports();
    for (const unit of moved) this.#carry(unit);
    for (const binding of this.#needed) this.#link(binding, file);
    for (const unit of moved.filter((one) => !this.#isInert(one)))
      origin.addImport(relativeSpecifier(file, fileOf(unit)));
    this.#removeFromOrigin();

    const edits = new Map<string, string | Buffer>();
    for (const [edited, editor] of this.#editors) {
      const stored = this.#project.files.get(edited);
      edits.set(edited, stored ? storedForm(stored, editor.print()) : editor.print());
    }
    const renames = moved.flatMap((unit) =>
      [...unit.declares].map(({ name }) => ({ file, from: name, to: name, toFile: fileOf(unit) })),
    );
    return { edits, renames };
  }

  #editor(file: string): ModuleEditor {
    let editor = this.#editors.get(file);
    if (editor) return editor;
    const source = this.#project.files.get(file)?.source ?? parse(file, '');
    bindingsOf(source);
    this.#editors.set(file, (editor = new ModuleEditor(source)));
    return editor;
  }

  #homeOf(binding: Binding): string {
    return this.#placement.fileOf(this.#placement.homeOf.get(binding));
  }

  #isInert({ node }: Unit): boolean {
    const declared = node.type === 'ExportDefaultDeclaration' ? node.declaration : node;
    if (declared.type === 'FunctionDeclaration') return true;
    if (node.type !== 'VariableDeclarator') return false;
    return node.id.type === 'Identifier' && new Purity(this.#source).isPure(node.init);
  }

  /** Points importers at the new file. The old one passes a name on only for those that cannot be. */
  #followExports(): void {
    const { file } = this.#source;
    const origin = this.#editor(file);
    const record = moduleGraphOf(this.#project).of(file);
    // What a deployed URL exports is part of the site.
    const isRoute = routeOfSource(this.#project.siteMap, file)?.type === 'module';
    const isOpen = isRoute || record.escapesTo !== undefined || record.starredBy.length > 0;
    const mustLoad =
      loadsOf(this.#source).length > 0 ||
      this.#placement.units.some((unit) => !this.#isInert(unit));
    for (const [name, { node, local }] of exportsOf(this.#source).named) {
      const binding = bindingOf(local);
      if (!binding) continue;
      const home = this.#homeOf(binding);
      if (home === file) {
        this.#needed.add(binding);
        continue;
      }
      const uses = record.uses.get(name) ?? [];
      const direct = uses.filter(
        (use) =>
          /^Import(Default)?Specifier$/.test(use.node.type) && (!isRoute || use.file === home),
      );
      for (const use of direct) this.#redirect(use.file, use.node, binding, mustLoad);
      this.#export(home, binding);
      if (!isOpen && direct.length === uses.length) {
        if (node.type === 'ExportSpecifier') origin.dropClause(node);
        continue;
      }
      this.#needed.add(binding);
      if (node.type !== 'ExportSpecifier') origin.exports.add(importItem(binding.name, name));
    }
  }

  #redirect(user: string, clause: Node, binding: Binding, mustLoad: boolean): void {
    const editor = this.#editor(user);
    const home = this.#homeOf(binding);
    const local = 'local' in clause ? clauseName(clause.local) : binding.name;
    editor.dropClause(clause, mustLoad);
    if (user !== home)
      editor.addImport(relativeSpecifier(user, home), importItem(binding.name, local));
    else if (local !== binding.name)
      refuseMove(`${user} imports ${binding.name} as ${local}. Rename one to the other first.`);
  }

  #export(file: string, binding: Binding): string {
    const editor = this.#editor(file);
    const { named } = exportsOf(editor.source);
    const [known] = [...named].find(([, { local }]) => bindingOf(local) === binding) ?? [];
    if (known !== undefined) return known;
    const rival = named.get(binding.name);
    if (rival && this.#standsFor(bindingOf(rival.local)) === binding) return binding.name;
    if (rival) refuseMove(`${file} exports another ${binding.name}. Rename one of them first.`);
    editor.exports.add(binding.name);
    return binding.name;
  }

  #standsFor(binding: Binding | undefined): Binding | undefined {
    return (binding && moduleGraphOf(this.#project).originOf(binding)?.binding) ?? binding;
  }

  #carry(unit: Unit): void {
    const target = this.#placement.fileOf(unit);
    const editor = this.#editor(target);
    const { top } = scopesOf(editor.source);
    for (const { identifier } of scopesOf(this.#source).global.through) {
      if (contains(unit, identifier) && top.set.has(identifier.name))
        refuseMove(
          `${target} has its own ${identifier.name}, which hides the global. Rename it first.`,
        );
    }
    for (const binding of unit.uses) this.#link(binding, target);
    const { node } = unit;
    if (holdsJsx(node)) editor.needJsx(pragmasOf(this.#source));
    const declaration = node.type === 'ExportDefaultDeclaration' ? node.declaration : node;
    const code = statementOf(this.#source, { ...unit, node: declaration }, target);
    const wrapper = statementAround(declaration);
    const isWrapped = wrapper.type.startsWith('Export') && opensStatement(declaration);
    const lead = isWrapped ? commentsBefore(this.#source, wrapper.start) : '';
    // A file that imported it may use it as it loads.
    const isImported = [...unit.declares].some(({ name }) => top.set.has(name));
    (isImported ? editor.opening : editor.closing).push('', lead + code.trim());
  }

  /** Makes a top-level name of the old file mean the same in `user`. */
  #link(binding: Binding, user: string): void {
    const { file, text } = this.#source;
    const { name } = binding;
    const editor = this.#editor(user);
    const home = this.#homeOf(binding);
    if (user !== file && this.#isKnownIn(editor.source, binding)) return;
    if (home === user) return;
    const { node, parent } = binding.defs[0] ?? {};
    const imported = importOf(binding);
    if (!imported || !node) {
      editor.addImport(
        relativeSpecifier(user, home),
        importItem(this.#export(home, binding), name),
      );
    } else if (this.#project.resolver?.file(file, imported.specifier) === user) {
      refuseMove(`${file} knows a declaration of ${user} as ${name}. Give both one name first.`);
    } else if (
      node.type === 'ImportSpecifier' &&
      !(parent && /^import\s+type/.test(sliceWith(text, parent)))
    ) {
      editor.addImport(respell(imported.specifier, file, user), sliceWith(text, node));
    } else {
      const line =
        node.type === 'ImportSpecifier'
          ? importAgain(this.#source, binding, user).replace('import', 'import type')
          : importAgain(this.#source, binding, user);
      if (!editor.opening.includes(line)) editor.opening.unshift(line);
    }
  }

  /** Refuses where the name means something else there. */
  #isKnownIn(target: ParsedSource, binding: Binding): boolean {
    const { top, global } = scopesOf(target);
    const { name } = binding;
    const rival = bindingOf(top.set.get(name)?.identifiers[0]);
    if (!rival && !global.through.some(({ identifier }) => identifier.name === name)) return false;
    if (this.#standsFor(rival) === this.#standsFor(binding)) return true;
    const [ours, theirs] = [importOf(binding), rival && importOf(rival)];
    const specifier = ours && respell(ours.specifier, this.#source.file, target.file);
    if (theirs && theirs.specifier === specifier && theirs.name === ours?.name) return true;
    return refuseMove(`${name} means something else in ${target.file}. Rename one of them first.`);
  }

  #removeFromOrigin(): void {
    const { moved } = this.#placement;
    const origin = this.#editor(this.#source.file);
    const gone = withExportWrappers(moved.map(({ node }) => node));
    const cuts = editsForRemoval(this.#source, gone);
    for (const { node } of moved.filter((unit) => opensStatement(unit.node))) {
      const { start } = statementAround(node);
      const from = start - commentsBefore(this.#source, start).length;
      const cut = cuts.find((one) => one.start <= start && start < one.end);
      if (cut && from < cut.start) cuts[cuts.indexOf(cut)] = { ...cut, start: from };
      else if (!cut && from < start) cuts.push({ start: from, end: start, text: '' });
    }
    origin.edits.push(...cuts);
    for (const binding of new Set(moved.flatMap(({ uses }) => [...uses]))) {
      const clause = binding.kind === 'import' ? binding.defs[0]?.node : undefined;
      if (clause && !this.#needed.has(binding)) origin.dropClause(clause);
    }
  }
}

function statementAround(node: Node): Node {
  const parent = parentOf(node);
  return parent && parent.type !== 'Program' ? statementAround(parent) : node;
}

function opensStatement(node: Node): boolean {
  const parent = parentOf(node);
  return parent?.type !== 'VariableDeclaration' || parent.declarations[0] === node;
}
