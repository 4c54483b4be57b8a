// Who imports what, down to the nodes that spell an exported name.
import path from 'node:path';
import { linkParents, parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { scopesOf } from '../../../code/scope.ts';
import {
  type Node,
  type NodeOfType,
  isFunction,
  propertyNameOf,
  stringValueOf,
} from '../../../code/walk.ts';
import { type Binding, bindingOf, bindingsOf, isGlobalNamed } from '../../../code/bindings.ts';
import { isExportedDeclaration } from '../../../code/hazards.ts';
import { type Project, resolveImport } from './load.ts';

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

export function exportNameOf(node: Node): string {
  return node.type === 'Identifier' ? node.name : (stringValueOf(node) ?? '');
}

const graphs = new WeakMap<Project, ModuleGraph>();

export function moduleGraphOf(project: Project): ModuleGraph {
  let graph = graphs.get(project);
  if (!graph) {
    graph = new GraphBuilder(project);
    graphs.set(project, graph);
  }
  return graph;
}

class GraphBuilder implements ModuleGraph {
  /** What each import binding, and each re-export specifier, takes from another file. */
  readonly #imported = new Map<Binding | Node, { file: string; name: string }>();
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
    for (const [file, { source }] of project.files) {
      if (source.sourceType === 'module') this.#readModule(file, source);
      if (/\b(import|require)\b/.test(source.text)) this.#readDynamicImports(file, source);
    }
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
    const first = this.#imported.get(binding);
    const seen = new Set<string>();
    const pending = first ? [first] : [];
    for (const { file, name } of pending) {
      if (seen.has(`${name} ${file}`)) continue;
      seen.add(`${name} ${file}`);
      const { exports, starSources } = this.of(file);
      const own = exports.get(name);
      const key = own?.binding ?? own?.specifier;
      const further = key && this.#imported.get(key);
      if (further) pending.push(further);
      else if (own?.binding) return { file, binding: own.binding };
      else if (!own) pending.push(...starSources.map((source) => ({ file: source, name })));
    }
    return undefined;
  }

  #readModule(file: string, source: ParsedSource): void {
    bindingsOf(source);
    const { exports } = this.of(file);
    for (const { identifiers } of scopesOf(source).top.variables) {
      const binding = bindingOf(identifiers[0]);
      if (binding && isExportedDeclaration(binding)) {
        exports.set(binding.name, { name: binding.name, binding });
      }
    }
    for (const statement of source.program.body) {
      const url = 'source' in statement ? statement.source?.value : undefined;
      const target = url === undefined ? undefined : this.#resolve(file, url);
      if (statement.type === 'ImportDeclaration' && target) {
        for (const specifier of statement.specifiers) this.#readImport(file, specifier, target);
      } else if (statement.type === 'ExportNamedDeclaration') {
        for (const specifier of statement.specifiers) {
          const name = exportNameOf(specifier.exported);
          exports.set(name, { name, specifier, binding: bindingOf(specifier.local) });
          if (!target) continue;
          this.#imported.set(specifier, { file: target, name: exportNameOf(specifier.local) });
          this.#addUse(target, exportNameOf(specifier.local), file, specifier);
        }
      } else if (statement.type === 'ExportDefaultDeclaration') {
        const { declaration } = statement;
        const binding = bindingOf('id' in declaration ? declaration.id : declaration);
        exports.set('default', { name: 'default', binding });
      } else if (statement.type === 'ExportAllDeclaration' && statement.exported) {
        const name = exportNameOf(statement.exported);
        exports.set(name, { name });
        if (target) this.of(target).escapesTo ??= file;
      } else if (statement.type === 'ExportAllDeclaration' && target) {
        this.of(file).starSources.push(target);
        this.of(target).starredBy.push(file);
      }
    }
  }

  #readImport(file: string, specifier: Node & { local: Node }, target: string): void {
    const binding = bindingOf(specifier.local) as Binding;
    if (specifier.type === 'ImportNamespaceSpecifier') {
      return this.#readPattern(file, specifier.local, target);
    }
    const name =
      specifier.type === 'ImportSpecifier' ? exportNameOf(specifier.imported) : 'default';
    this.#imported.set(binding, { file: target, name });
    this.#addUse(target, name, file, specifier);
  }

  #readDynamicImports(file: string, source: ParsedSource): void {
    bindingsOf(source);
    const calls: Node[] = [];
    linkParents(source.program, (node) => {
      const isRequire = node.type === 'CallExpression' && isGlobalNamed(node.callee, 'require');
      if (isRequire || node.type === 'ImportExpression' || isGlobImport(node)) calls.push(node);
    });
    for (const call of calls) {
      const argument = call.type === 'CallExpression' ? call.arguments[0] : undefined;
      const url = stringValueOf(call.type === 'ImportExpression' ? call.source : argument);
      if (url === undefined || isGlobImport(call)) {
        const isComputedRequire = call.type === 'CallExpression' && !isGlobImport(call);
        if (!isComputedRequire) this.#escape(file, this.#project.files.keys());
        continue;
      }
      const target = this.#resolve(file, url);
      if (target && call.type === 'ImportExpression') this.#readPromise(file, call, target);
      else if (target) this.#readNamespace(file, call, target);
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

  /** An alias or an import map may lead anywhere, so each file of that name counts as reached. */
  #resolve(file: string, url: string): string | undefined {
    const target = resolveImport(this.#project, file, url);
    if (!target) this.#escape(file, this.#byStem.get(importStemOf(url)) ?? []);
    return target;
  }

  #escape(user: string, files: Iterable<string>): void {
    for (const file of files) this.of(file).escapesTo ??= user;
  }

  #addUse(target: string, name: string, file: string, node: Node): void {
    const { uses } = this.of(target);
    if (!uses.get(name)?.push({ file, node })) uses.set(name, [{ file, node }]);
  }
}

function isGlobImport(node: Node): boolean {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
  return node.callee.object.type === 'MetaProperty' && propertyNameOf(node.callee) === 'glob';
}

/** The word that any import of this file must hold: its name, or for an index file its folder's. */
function importStemOf(file: string): string {
  const { dir, name } = path.posix.parse(file);
  return name === 'index' && dir.includes('/') ? path.posix.basename(dir) : name;
}
