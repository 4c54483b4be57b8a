// On top of the module graph: who uses what, down to the nodes that spell an exported name.
import path from 'node:path';
import { type LinkedModule, follow, isBinding } from '../../../code/modules/graph.ts';
import { type Load, exportsOf, loadOf, loadsAnything } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import {
  type Node,
  type NodeOfType,
  isFunction,
  propertyNameOf,
  walk,
} from '../../../code/walk.ts';
import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { isExportedDeclaration } from '../../../code/hazards.ts';
import { memoize } from '../../../support/memo.ts';
import type { Project } from './load.ts';

/** A place that spells one export of another file. */
export interface ExportUse {
  readonly file: string;
  /** An import or re-export specifier, `namespace.name`, or a property of a pattern. */
  readonly node: Node;
}

export interface OwnExport {
  readonly name: string;
  readonly binding?: Binding;
  /** Absent for `export const` and its kin. */
  readonly specifier?: NodeOfType<'ExportSpecifier'>;
}

export class ModuleRecord {
  readonly exports = new Map<string, OwnExport>();
  readonly uses = new Map<string, ExportUse[]>();
  /** Files that this one passes on with `export *`, and files that pass this one on. */
  readonly starSources: string[] = [];
  readonly starredBy: string[] = [];
  /** A file that uses this module in a way that cannot be followed. */
  escapesTo: string | undefined;
}

export interface Origin {
  readonly file: string;
  readonly binding: Binding;
}

export interface ModuleGraph {
  of(file: string): ModuleRecord;
  /** The declaration that an import stands for, through any re-exports. */
  originOf(binding: Binding): Origin | undefined;
}

export const moduleGraphOf = memoize((project: Project): ModuleGraph => new GraphBuilder(project));

class GraphBuilder implements ModuleGraph {
  /** By its syntax tree, which is how a binding knows its file. */
  readonly #linked = new Map<Node, LinkedModule>();
  readonly #records = new Map<string, ModuleRecord>();
  readonly #byStem = new Map<string, string[]>();
  readonly #project: Project;

  constructor(project: Project) {
    this.#project = project;
    const modules = [...project.files].filter(([, { source }]) => source.sourceType === 'module');
    if (modules.length === 0) return;
    for (const [file] of modules) {
      const stem = importStemOf(file);
      if (!this.#byStem.get(stem)?.push(file)) this.#byStem.set(stem, [file]);
    }
    for (const { source } of project.files.values())
      this.#linked.set(source.program, { source, imports: new Map() });
    for (const [file, { source }] of project.files) this.#readFile(file, source);
    for (const [outsider, text] of project.outsiders) {
      if (!text.includes('import')) continue;
      for (const [stem, files] of this.#byStem) {
        const isNamed = ['.', '/', '"', "'"].some((after) => text.includes(`/${stem}${after}`));
        if (isNamed) this.#escape(outsider, files);
      }
    }
  }

  of(file: string): ModuleRecord {
    let record = this.#records.get(file);
    if (!record) this.#records.set(file, (record = new ModuleRecord()));
    return record;
  }

  originOf(binding: Binding): Origin | undefined {
    const module = this.#linked.get(binding.scope.block);
    const target = module && binding.kind === 'import' ? follow(module, binding) : undefined;
    const home = isBinding(target) ? this.#linked.get(target.scope.block) : undefined;
    return home && isBinding(target) ? { file: home.source.file, binding: target } : undefined;
  }

  #readFile(file: string, source: ParsedSource): void {
    if (source.sourceType !== 'module' && !/\b(import|require)\b/.test(source.text)) return;
    bindingsOf(source);
    for (const [name, { node, local }] of exportsOf(source).named) {
      const specifier = node.type === 'ExportSpecifier' ? node : undefined;
      this.of(file).exports.set(name, { name, specifier, binding: bindingOf(local) });
    }
    walk(source.program, (node) => {
      if (loadsAnything(node)) this.#escape(file, this.#project.files.keys());
      const isOwnFunction = node.type === 'CallExpression' && bindingOf(node.callee);
      const load = isOwnFunction ? undefined : loadOf(node);
      const target = load && this.#link(source, load.specifier);
      if (target) this.#readLoad(file, load, target);
    });
  }

  #readLoad(file: string, { kind, node, takes }: Load, target: string): void {
    if (kind === 'dynamic') return this.#readPromise(file, node, target);
    if (kind === 'require') return this.#readNamespace(file, node, target);
    if (kind === 'export-all') {
      this.of(file).starSources.push(target);
      this.of(target).starredBy.push(file);
    }
    for (const { name, node: clause } of takes) {
      if (name !== '*') this.#addUse(target, name, file, clause);
      else if ('local' in clause) this.#readPattern(file, clause.local, target);
      else this.#escape(file, [target]);
    }
  }

  #readPromise(file: string, promise: Node, target: string): void {
    const parent = parentOf(promise);
    const call = parentOf(parent);
    if (parent?.type === 'ExpressionStatement') return;
    if (parent?.type === 'AwaitExpression') return this.#readNamespace(file, parent, target);
    const isThen = parent?.type === 'MemberExpression' && propertyNameOf(parent) === 'then';
    const callback = isThen && call?.type === 'CallExpression' ? call.arguments[0] : undefined;
    if (!callback || !isFunction(callback)) this.of(target).escapesTo ??= file;
    else if (callback.params[0]) this.#readPattern(file, callback.params[0], target);
  }

  /** `node` evaluates to the module's namespace object. */
  #readNamespace(file: string, node: Node, target: string): void {
    const parent = parentOf(node);
    const isRead = parent?.type === 'MemberExpression' && parent.object === node;
    const name = isRead ? propertyNameOf(parent) : undefined;
    if (parent && name !== undefined) this.#addUse(target, name, file, parent);
    else if (parent?.type === 'VariableDeclarator') this.#readPattern(file, parent.id, target);
    else if (parent?.type !== 'ExpressionStatement') this.of(target).escapesTo ??= file;
  }

  /** `pattern` receives the module's namespace object. */
  #readPattern(file: string, pattern: Node, target: string): void {
    const binding = bindingOf(pattern);
    const isConstant = binding?.references.every((use) => !use.isWrite() || use.init);
    if (binding?.defs.length === 1 && isConstant && !isExportedDeclaration(binding)) {
      for (const { identifier, init } of binding.references) {
        if (!init) this.#readNamespace(file, identifier, target);
      }
      return;
    }
    if (pattern.type !== 'ObjectPattern') return void (this.of(target).escapesTo ??= file);
    for (const property of pattern.properties) {
      const name = propertyNameOf(property);
      if (name === undefined) this.of(target).escapesTo ??= file;
      else this.#addUse(target, name, file, property);
    }
  }

  /** What does not resolve may lead anywhere, so each file of that name counts as reached. */
  #link({ file, program }: ParsedSource, specifier: string): string | undefined {
    const found = this.#project.resolver?.file(file, specifier);
    const source = this.#project.files.get(found ?? '')?.source;
    const target = source && this.#linked.get(source.program);
    if (target) this.#linked.get(program)?.imports.set(specifier, target);
    else this.#escape(file, this.#byStem.get(importStemOf(specifier)) ?? []);
    return source?.file;
  }

  #escape(user: string, files: Iterable<string>): void {
    for (const file of files) this.of(file).escapesTo ??= user;
  }

  #addUse(target: string, name: string, file: string, node: Node): void {
    const { uses } = this.of(target);
    if (!uses.get(name)?.push({ file, node })) uses.set(name, [{ file, node }]);
  }
}

/** The word that any import of this file must hold: its name, or for an index file its folder's. */
function importStemOf(file: string): string {
  const { dir, name } = path.posix.parse(file);
  return name === 'index' && dir.includes('/') ? path.posix.basename(dir) : name;
}
