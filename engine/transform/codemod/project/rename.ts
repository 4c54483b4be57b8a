import type { SymbolRename } from '../../../protocol/ledger.ts';
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import type { Node } from '../../../code/walk.ts';
import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import {
  HAZARDS,
  isExportedDeclaration,
  isScriptGlobal,
  namesFunction,
} from '../../../code/hazards.ts';
import { reflectionOf } from '../../../code/reflection.ts';
import { routeOfSource } from '../../../workspace/build/site-map.ts';
import {
  type AppliedRename,
  type Refusal,
  type RenameRequest,
  type SkippedRename,
  decideRenames,
  editsForRenames,
} from '../rename/batch.ts';
import { editSpecifier } from '../rename/spelling.ts';
import { type ExportFamily, ExportNames, editKey, familyOf } from './export-moves.ts';
import { type Project, type ProjectFile, storedForm } from './load.ts';
import { type ModuleGraph, type OwnExport, moduleGraphOf } from './module-graph.ts';
import { otherUserOfGlobal } from './shared-globals.ts';
import { ledgerSymbolTest } from './symbols.ts';

export interface ProjectRenameRequest extends Omit<RenameRequest, 'outsideFollows'> {
  readonly file: string;
}

export interface ProjectRenameOptions {
  /** Which other names of a binding change with it: `b` in `export { a as b }`, `import { b as c }`. */
  readonly followsAlias?: (alias: string) => boolean;
  readonly allowShadowing?: boolean;
  /** Match compares the exports of a deployed module by name, so a change to them is yellow. */
  readonly keepDeployedExports?: boolean;
}

export interface ProjectRenamePlan {
  /** New content by file. */
  readonly edits: Map<string, string | Buffer>;
  /** For the ledger. */
  readonly renames: SymbolRename[];
  readonly applied: (AppliedRename & { readonly file: string })[];
  readonly skipped: (SkippedRename & { readonly file: string })[];
  /** Pairs of files whose edits stand or fall together, because an export changed its name. */
  readonly ties: (readonly [string, string])[];
  /** Exported names that had to stay, and why. */
  readonly notes: string[];
}

/** Plans renames in many files. An exported name changes only where every user changes with it. */
export function planProjectRenames(
  project: Project,
  requests: readonly ProjectRenameRequest[],
  options: ProjectRenameOptions = {},
): ProjectRenamePlan {
  return new ProjectRenamer(project, options).plan(requests);
}

/** What is to happen in one file. */
class FileWork {
  readonly requests = new Map<Binding, RenameRequest>();
  applied: AppliedRename[] = [];
  /** New names of another file's exports, by the specifier or pattern property that spells them. */
  readonly outsideNames = new Map<Node, string>();
  readonly relays = new Set<Node>();
}

class ProjectRenamer {
  readonly #project: Project;
  readonly #options: ProjectRenameOptions;
  readonly #graph: ModuleGraph;
  readonly #exportNames: ExportNames;
  readonly #work = new Map<string, FileWork>();
  readonly #exportsOf = new Map<Binding, OwnExport[]>();
  readonly #followed = new Set<Binding>();
  readonly #newGlobals = new Set<string>();
  readonly #plan: ProjectRenamePlan = {
    edits: new Map(),
    renames: [],
    applied: [],
    skipped: [],
    ties: [],
    notes: [],
  };

  constructor(project: Project, options: ProjectRenameOptions) {
    this.#project = project;
    this.#options = options;
    this.#graph = moduleGraphOf(project);
    this.#exportNames = new ExportNames(this.#graph);
    for (const file of project.files.keys()) {
      for (const own of this.#graph.of(file).exports.values()) {
        if (own.binding) this.#exportsOf.set(own.binding, [...this.#exportsFor(own.binding), own]);
      }
    }
  }

  plan(requests: readonly ProjectRenameRequest[]): ProjectRenamePlan {
    let unsettled = new Set<string>();
    for (const request of requests) if (this.#admit(request)) unsettled.add(request.file);
    // Importers follow only once the exporter's new name is certain, so this goes in waves.
    while (unsettled.size > 0) {
      for (const file of unsettled) this.#decide(file);
      const decided = unsettled;
      unsettled = new Set();
      for (const file of decided) {
        for (const rename of this.#workOf(file).applied) this.#follow(file, rename, unsettled);
      }
    }
    for (const [file, work] of this.#work) this.#write(file, work);
    return this.#plan;
  }

  #exportsFor(binding: Binding): OwnExport[] {
    return this.#exportsOf.get(binding) ?? [];
  }

  #fileOf(file: string): ProjectFile {
    return this.#project.files.get(file) as ProjectFile;
  }

  #workOf(file: string): FileWork {
    let work = this.#work.get(file);
    if (!work) this.#work.set(file, (work = new FileWork()));
    return work;
  }

  #admit({ file, offset, to, fallbacks }: ProjectRenameRequest): boolean {
    const source = this.#project.files.get(file)?.source;
    const binding = source && bindingsOf(source).at(offset);
    const refuse = (refusal: Refusal): false => {
      this.#plan.skipped.push({ file, offset, from: binding?.name, to, ...refusal });
      return false;
    };
    if (!binding) return refuse({ code: 'not-found', reason: 'no binding is declared there' });
    const { requests } = this.#workOf(file);
    if (requests.has(binding))
      return refuse({ code: 'duplicate', reason: 'it was asked for twice' });
    const isGlobal = this.#fileOf(file).isClassic && isScriptGlobal(binding);
    const isPublic = isGlobal || isExportedDeclaration(binding);
    let refusal = this.#whyNameIsRead(file, binding, to);
    if (isPublic && to !== binding.name) {
      refusal ??= isGlobal
        ? this.#claimGlobal(file, binding, to)
        : this.#claim(file, binding.name, to);
    }
    if (refusal) return refuse(refusal);
    requests.set(binding, { offset, to, ...(isPublic ? { outsideFollows: true } : { fallbacks }) });
    return true;
  }

  #whyNameIsRead(file: string, binding: Binding, to: string): Refusal | undefined {
    const exported = this.#exportsFor(binding);
    if (exported.length === 0 || !namesFunction(binding)) return undefined;
    const uses = exported.flatMap(({ name }) => familyOf(this.#graph, file, name).uses);
    const reader = uses.find(({ file: user, node }) => {
      const { nameRead, comparedNames } = reflectionOf(this.#fileOf(user).source);
      const local = 'local' in node ? bindingOf(node.local) : undefined;
      const isCompared = comparedNames.has(binding.name) || comparedNames.has(to);
      return isCompared || (local !== undefined && nameRead.has(local));
    });
    return (
      reader && { code: 'function-name', reason: `${HAZARDS['function-name']} in ${reader.file}` }
    );
  }

  #claimGlobal(file: string, binding: Binding, to: string): Refusal | undefined {
    const user = otherUserOfGlobal(this.#project, file, binding.name);
    if (user) return { code: 'global', reason: `it is a global that ${user} may also use` };
    const rival = this.#newGlobals.has(to)
      ? 'another script'
      : otherUserOfGlobal(this.#project, file, to);
    if (rival) return { code: 'capture', reason: `${rival} may use a global "${to}" already` };
    this.#newGlobals.add(to);
    return undefined;
  }

  #claim(file: string, exported: string, to: string): Refusal | undefined {
    const family = familyOf(this.#graph, file, exported);
    const { siteMap } = this.#project;
    const deployed =
      this.#options.keepDeployedExports &&
      [...family.exporters].find((exporter) => routeOfSource(siteMap, exporter));
    const cause = deployed
      ? `${deployed} is deployed with that name`
      : this.#exportNames.claim(family, to);
    return cause ? { code: 'exported', reason: `it is exported, and ${cause}` } : undefined;
  }

  #decide(file: string): void {
    const work = this.#workOf(file);
    const { source, isClassic } = this.#fileOf(file);
    const { applied, skipped } = decideRenames(source, [...work.requests.values()], {
      allowShadowing: this.#options.allowShadowing,
      privateTopLevel: !isClassic,
    });
    for (const skip of skipped) this.#plan.skipped.push({ file, ...skip });
    work.applied = applied;
    work.requests.clear();
    for (const { binding, offset, to } of applied) {
      work.requests.set(binding, { offset, to, outsideFollows: true });
    }
  }

  #follow(file: string, { binding, from, to }: AppliedRename, unsettled: Set<string>): void {
    if (this.#exportsFor(binding).length === 0 || this.#followed.has(binding)) return;
    this.#followed.add(binding);
    const follows = (alias: string): boolean =>
      alias === from || !!this.#options.followsAlias?.(alias);
    for (const { name, specifier } of this.#exportsFor(binding)) {
      const family = familyOf(this.#graph, file, name);
      let moves = name !== 'default' && name !== to && follows(name);
      const refusal = moves && specifier ? this.#claim(file, name, to) : undefined;
      if (refusal)
        this.#plan.notes.push(`${file} still exports ${to} as ${name}: ${refusal.reason}.`);
      moves &&= !refusal;
      if (moves) this.#move(file, family, to);
      if (moves && specifier) this.#workOf(file).outsideNames.set(specifier, to);
      for (const { file: user, node } of family.uses) {
        const local = bindingOf('local' in node ? node.local : (node as { value?: Node }).value);
        if (!local || local.name === to || this.#workOf(user).requests.has(local)) continue;
        if (!follows(local.name) || isExportedDeclaration(local)) continue;
        this.#workOf(user).requests.set(local, { offset: local.offset, to });
        unsettled.add(user);
      }
    }
  }

  #move(exporter: string, { uses, relays }: ExportFamily, to: string): void {
    for (const { file, node } of uses) {
      this.#workOf(file).outsideNames.set(node, to);
      this.#plan.ties.push([exporter, file]);
      if (relays.has(node)) this.#workOf(file).relays.add(node);
    }
  }

  #write(file: string, { applied, outsideNames, relays }: FileWork): void {
    const projectFile = this.#fileOf(file);
    const { source } = projectFile;
    const edits = editsForRenames(source, applied, outsideNames);
    const starts = new Set(outsideNames.size > 0 ? edits.map(({ start }) => start) : []);
    for (const [node, name] of outsideNames) {
      const edit = editOutsideName(source.text, node, name, relays.has(node));
      if (!starts.has(edit.start) && !(node.type === 'Property' && starts.has(node.start)))
        edits.push(edit);
    }
    if (edits.length === 0) return;
    this.#plan.edits.set(file, storedForm(projectFile, applyTextEdits(source.text, edits)));
    const isSymbol = ledgerSymbolTest(source);
    for (const rename of applied) {
      this.#plan.applied.push({ file, ...rename });
      if (isSymbol(rename.binding))
        this.#plan.renames.push({ file, from: rename.from, to: rename.to });
    }
  }
}

/** For a place where only the other file's name changes, and no local binding does. */
function editOutsideName(text: string, node: Node, name: string, isRelay: boolean): TextEdit {
  if (node.type === 'ImportSpecifier') return editSpecifier(text, node, undefined, name);
  if (node.type === 'ExportSpecifier')
    return editSpecifier(text, node, name, isRelay ? name : undefined);
  const edit = editKey(node, name);
  const isShorthand = node.type === 'Property' && node.shorthand;
  return isShorthand ? { ...edit, text: `${name}: ${text.slice(edit.start, edit.end)}` } : edit;
}
