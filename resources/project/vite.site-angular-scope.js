// Finds the components, directives and pipes that a template may use, as Angular's rules have it.
import { AngularFile, fieldsOf, unwrap } from './vite.site-angular-syntax.js';

/** @typedef {import('./vite.site-angular-syntax.js').Node} Node */
/**
 * @typedef {object} Host
 * @property {(file: string) => string | undefined} read
 * @property {(importer: string, specifier: string, name: string) => Promise<string | undefined>} resolve
 * @property {() => string[]} listScripts The app's own.
 */
/**
 * A class, by its name in a file. It has no `kind` if that file is deployed code.
 * @typedef {object} Found
 * @property {AngularFile} source
 * @property {string} name
 * @property {string} [kind] Its decorator.
 * @property {Record<string, Node | undefined>} fields The settings of that.
 * @property {{ source: AngularFile, name: string }} [via] Its name in the file that asked for it.
 * @property {boolean} [isListed] It was reached through a constant that lists classes.
 * @property {string[]} [through] The files with the lists and modules that lead to it.
 */

const KINDS = /^(Component|Directive|Pipe|NgModule)$/;
const MAX_DEPTH = 50;

/** @param {Found[]} classes */
function withoutRepeats(classes) {
  return [...new Map(classes.map((one) => [`${one.name} ${one.source.file}`, one])).values()];
}

/** @param {Found} found @param {string[]} files @returns {Found} */
function reachedThrough(found, files) {
  return { ...found, through: [...(found.through ?? []), ...files] };
}

export class Scopes {
  /** @type {Map<string, AngularFile>} */
  #files = new Map();
  /** @type {AngularFile[] | undefined} */
  #modules;

  /** @param {Host} host */
  constructor(host) {
    this.host = host;
  }

  /** @param {string} file */
  open(file) {
    const known = this.#files.get(file) ?? new AngularFile(file, this.host.read(file) ?? '');
    this.#files.set(file, known);
    return known;
  }

  /** The classes that a list in a decorator stands for. @param {AngularFile} source @param {Node | undefined} written @returns {Promise<Found[]>} */
  async classesIn(source, written, depth = 0) {
    const node = written && unwrap(written.argument ?? written);
    if (!node || depth > MAX_DEPTH) return [];
    if (node.elements) {
      const lists = node.elements.map((one) => this.classesIn(source, one, depth + 1));
      return (await Promise.all(lists)).flat();
    }
    // `RouterModule.forRoot(…)` brings the module.
    const name = node.name ?? node.callee?.object?.name;
    if (!name) throw new Error(`${source.textOf(node)} must be a class or a list of classes.`);
    const found = await this.#named(source, name, depth + 1);
    const [only, second] = found;
    if (!only) return [{ source, name, fields: {} }];
    return second || only.isListed ? found : [{ ...only, via: { source, name } }];
  }

  /** @param {AngularFile} source @param {string} name @param {number} depth @returns {Promise<Found[]>} */
  async #named(source, name, depth) {
    const decorator = source.decorators.get(name)?.find((one) => KINDS.test(one.name));
    if (decorator)
      return [{ source, name, kind: decorator.name, fields: fieldsOf(decorator.args[0]) }];
    const imported = source.imports.get(name);
    if (imported) return this.#imported(source, imported.specifier, imported.name, depth);
    const value = source.values.get(name);
    const listed =
      value && unwrap(value).elements ? await this.classesIn(source, value, depth) : [];
    return listed.map((one) => ({ ...one, isListed: true }));
  }

  /** @param {AngularFile} importer @param {string} specifier @param {string} name @param {number} depth @returns {Promise<Found[]>} */
  async #imported(importer, specifier, name, depth) {
    const file = depth < MAX_DEPTH && (await this.host.resolve(importer.file, specifier, name));
    if (!file) return [];
    const found = await this.#exported(this.open(file), name, depth);
    // Any other class is taken as it is, even where its file is deployed code.
    return found.map((one) =>
      one.isListed || one.kind === 'NgModule' ? reachedThrough(one, [file]) : one,
    );
  }

  /** @param {AngularFile} source @param {string} name @param {number} depth @returns {Promise<Found[]>} */
  async #exported(source, name, depth) {
    const exported = source.exports.get(name);
    if (exported?.specifier)
      return this.#imported(source, exported.specifier, exported.name, depth + 1);
    if (exported) return this.#named(source, exported.name, depth + 1);
    for (const star of source.stars) {
      const found = await this.#imported(source, star, name, depth + 10);
      if (found.length > 0) return found;
    }
    return [];
  }

  /** Each class, and after a module all that it exports. @param {Found[]} classes @returns {Promise<Found[]>} */
  async #withExports(classes, seen = new Set()) {
    const all = [];
    for (const found of classes) {
      all.push(found);
      const list = found.kind === 'NgModule' && found.fields.exports;
      if (!list || seen.has(list)) continue;
      const exported = await this.classesIn(found.source, list);
      const inner = await this.#withExports(exported, seen.add(list));
      for (const one of inner.filter(({ kind }) => kind !== 'NgModule'))
        all.push(reachedThrough(one, found.through ?? []));
    }
    return all;
  }

  /** Whether importing these can bring providers, which only modules have. @param {Found[]} classes */
  async mayProvide(classes, seen = new Set()) {
    for (const { kind, source, name, fields } of classes) {
      if (kind === 'Directive' || kind === 'Pipe' || seen.has(fields.imports)) continue;
      if (kind !== 'Component' || !source.classes.has(name)) return true;
      if (!fields.imports) continue;
      const imported = await this.classesIn(source, fields.imports);
      if (await this.mayProvide(imported, seen.add(fields.imports))) return true;
    }
    return false;
  }

  /** What a standalone component sees. @param {Found} component */
  async ofStandalone(component) {
    const imported = await this.classesIn(component.source, component.fields.imports);
    return withoutRepeats([component, ...(await this.#withExports(imported))]);
  }

  /** What a component sees in the module that declares it. @param {Found} component */
  async ofDeclared({ source: { file }, name }) {
    this.#modules ??= this.host
      .listScripts()
      .filter((one) => this.host.read(one)?.includes('@NgModule('))
      .map((one) => this.open(one));
    for (const source of this.#modules) {
      for (const decorator of [...source.decorators.values()].flat()) {
        if (decorator.name !== 'NgModule') continue;
        const { declarations, imports } = fieldsOf(decorator.args[0]);
        const declared = await this.classesIn(source, declarations);
        if (!declared.some((one) => one.name === name && one.source.file === file)) continue;
        const imported = await this.#withExports(await this.classesIn(source, imports));
        const classes = [...imported, ...declared].filter(({ kind }) => kind !== 'NgModule');
        return { classes: withoutRepeats(classes), home: source.file };
      }
    }
    throw new Error(`No NgModule declares ${name}, and it is not standalone.`);
  }
}
