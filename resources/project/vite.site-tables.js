// The deployed app keeps its modules in tables, from which its own loader runs them. A script
// says `$module("src/cart.js")` where one belongs, and this packs that file into the function that
// the loader expects. site.modules.json says how the deployed bundler wrote each of them.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { Factory } from './vite.site-factory.js';
import { printNamed } from './vite.site-named.js';
import { ModuleText } from './vite.site-scope.js';

/**
 * A file's entry in site.modules.json. In its code, `<%key%>` stands for the export with that key.
 * @typedef {object} Packing
 * @property {'webpack' | 'turbopack' | 'browserify' | 'metro' | 'amd'} bundler
 * @property {string | number} [id] What the loader knows it by.
 * @property {string} [partOf] The file with which it shares a factory.
 * @property {'arrow' | 'function' | 'method' | 'exported' | 'amd' | 'system'} [form] An `exported` file holds its factory.
 * @property {string[]} [parameters]
 * @property {boolean} [strict]
 * @property {boolean} [var] Its top-level `const` and `let` are built as `var`.
 * @property {Record<string, ImportPacking>} [imports] By id, where that is not a plain `require`.
 * @property {Record<string, string>} [exports] The key of each name, in the order of their declarations.
 *   An empty key is for a name that only the files of its own factory import.
 * @property {boolean} [open] Code that is no `import` reads its exports, so each key is its name.
 * @property {boolean} [value] Its default export is the whole of `module.exports`.
 * @property {string[]} [start] Code that runs before its imports.
 * @property {Record<string, string[]>} [afterImports] By id, code that runs after that import.
 * @property {Handover[]} [handovers]
 * @property {number} [arity] SystemJS: how many parameters its factory has.
 * @property {string} [idleSetter] SystemJS: the setter of an import that takes no name.
 * @property {string[]} [inline] SystemJS: the exports whose values have no variable.
 */
/**
 * In its code, `<%module%>` and `<%default%>` are variables of this import.
 * @typedef {object} ImportPacking
 * @property {string} [request] Code for what `require` is given, if not the id.
 * @property {string} [load] The statement that runs the module.
 * @property {string} [inline] The expression that runs it, at its only use.
 * @property {string} [default] The default export.
 * @property {string} [call] The default export, where it is called.
 * @property {string} [lazy] What `import()` is built as.
 */
/**
 * Code that gives the loader some exports, where the file exports them.
 * @typedef {object} Handover
 * @property {string} code
 * @property {boolean} [atEnd] It runs at the end of the file instead.
 * @property {string[]} [inline] The keys whose values have no variable.
 * @property {string} [read] How the file itself reads its one inline export.
 */
/** A piece of the output, and the place in a file that it comes from. @typedef {{ text: string, file?: string, offset?: number }} Segment */
/**
 * @typedef {object} Host
 * @property {(file: string) => string | undefined} read A file of the project.
 * @property {(file: string, text: string) => Promise<string>} [compile] From JSX or TypeScript.
 * @property {(specifier: string) => string} [unalias]
 */

export const PLACEHOLDER = /\$module\(\s*("(?:[^"\\]|\\.)*"|'[^']*'),?\s*\)/g;
const SCRIPT = /\.([cm]?[jt]s|[jt]sx)$/;
const ENDINGS = ['', '.js', '.jsx', '.ts', '.tsx', '.mjs', '/index.js', '/index.jsx', '/index.ts'];

/** @param {string} literal */
function valueOf(literal) {
  return literal.startsWith('"') ? JSON.parse(literal) : literal.slice(1, -1);
}

export class Packer {
  /** @type {Map<string, ModuleText>} */
  #texts = new Map();
  /** @type {Map<string, Map<string, string>>} */
  #keys = new Map();
  /** @type {Map<string, string | undefined>} */
  #resolved = new Map();
  /** @type {Set<string>} New files that cannot be joined to one factory. */
  shared = new Set();

  /** @param {Record<string, Packing>} packings @param {Host} host */
  constructor(packings, host) {
    this.packings = packings;
    this.host = host;
  }

  /** The files that a script's tables hold. @param {string} script */
  static filesIn(script) {
    return [...script.matchAll(PLACEHOLDER)].map(([, literal]) => valueOf(literal));
  }

  /** Reads the files of all tables, and what they import. @param {string[]} roots */
  async load(roots) {
    const pending = new Set(roots);
    for (const file of pending) {
      const text = this.host.read(file);
      if (text === undefined) throw new Error(`${file} is missing, and a module table needs it.`);
      const module = new ModuleText(file, (await this.host.compile?.(file, text)) ?? text);
      this.#texts.set(file, module);
      const whole = [...module.imports.values()].filter(({ name }) => name === '*');
      const asObjects = [
        ...whole.map(({ specifier }) => specifier),
        ...this.callsIn(module).map(({ specifier }) => specifier),
      ];
      for (const specifier of [...module.requests, ...asObjects]) {
        const target = this.resolve(file, specifier);
        if (!target) continue;
        pending.add(target);
        if (!this.packings[target] && asObjects.includes(specifier)) this.shared.add(target);
      }
    }
    while (this.#shareOne(roots));
  }

  /** A file that two factories import must still exist once. @param {string[]} roots */
  #shareOne(roots) {
    /** @type {Map<string, string>} */
    const owners = new Map();
    for (const root of new Set([...roots, ...this.shared])) {
      for (const file of this.joinedTo(root)) {
        if (owners.has(file)) return this.shared.add(file);
        owners.set(file, root);
      }
    }
    return false;
  }

  /** The files that make up a factory. @param {string} root */
  joinedTo(root) {
    const files = new Set([root]);
    for (const file of files) {
      for (const specifier of this.textOf(file).requests) {
        const target = this.resolve(file, specifier);
        if (!target || this.shared.has(target)) continue;
        const packing = this.packings[target];
        if (!packing || packing.partOf === root) files.add(target);
      }
    }
    return files;
  }

  /** Each `import("…")`, `require("…")` and `require.any("…")`. @param {ModuleText} module */
  callsIn(module) {
    const uses = module.declared.has('require') ? [] : (module.uses.get('require') ?? []);
    const calls = uses.flatMap(({ node, parent, grandparent }) => {
      if (parent.callee === node) return [parent];
      return parent.object === node && grandparent.callee === parent ? [grandparent] : [];
    });
    return [...calls, ...module.lazy].flatMap((node) => {
      const specifier = (node.source ?? node.arguments[0])?.value;
      const isDropped = uses.some(({ grandparent }) => grandparent.expression === node);
      return typeof specifier === 'string' ? [{ node, specifier, isDropped }] : [];
    });
  }

  /** How any factory fetches the chunks of a file. @param {string} target */
  lazyLoadOf(target) {
    const id = this.packings[target]?.id ?? '';
    const loadsIt = (/** @type {string} */ file) =>
      this.textOf(file).lazy.some(({ source }) => this.resolve(file, `${source.value}`) === target);
    for (const [root, { imports }] of Object.entries(this.packings)) {
      const lazy = this.#texts.has(root) && imports?.[id]?.lazy;
      if (lazy && [...this.joinedTo(root)].some(loadsIt)) return lazy;
    }
    return undefined;
  }

  /** The script of the project that an import means. @param {string} importer @param {string} written */
  resolve(importer, written) {
    const target = this.pathOf(importer, written);
    if (target && !this.#resolved.has(target)) {
      const files = ENDINGS.map((ending) => target + ending).filter((file) => SCRIPT.test(file));
      const found = files.find((file) => this.host.read(file) !== undefined);
      this.#resolved.set(target, found);
    }
    return target && this.#resolved.get(target);
  }

  /** Undefined for a package. @param {string} importer @param {string} written */
  pathOf(importer, written) {
    const specifier = this.host.unalias?.(written) ?? written;
    if (specifier.startsWith('/src/')) return path.posix.normalize(specifier.slice(1));
    if (!/^\.\.?(\/|$)/.test(specifier)) return undefined;
    return path.posix.join(path.posix.dirname(importer), specifier);
  }

  /** @param {string} file */
  textOf(file) {
    return /** @type {ModuleText} */ (this.#texts.get(file));
  }

  /** Its exported names, in the order of their declarations. @param {string} file @returns {string[]} */
  namesOf(file, seen = new Set()) {
    const module = this.textOf(file);
    const own = [...module.exports].sort(([, a], [, b]) => module.placeOf(a) - module.placeOf(b));
    seen.add(file);
    const passedOn = module.stars.flatMap((specifier) => {
      const target = this.resolve(file, specifier);
      if (!target) throw new Error(`${file}: name what you export from ${specifier}.`);
      return seen.has(target) ? [] : this.namesOf(target, seen).filter((one) => one !== 'default');
    });
    return [...new Set([...own.map(([name]) => name), ...passedOn])];
  }

  /** The key that the loader has for each exported name. @param {string} file */
  keysOf(file) {
    const known = this.#keys.get(file);
    if (known) return known;
    const { exports = {}, open } = this.packings[file] ?? {};
    const names = this.namesOf(file);
    // A renamed export takes the key of the name that is gone.
    const free = Object.keys(exports).filter((name) => !open && !names.includes(name));
    const taken = new Set(Object.values(exports));
    const keys = new Map(
      names.map((name) => {
        const listed = Object.hasOwn(exports, name) ? name : free.shift();
        if (listed !== undefined) return [name, exports[listed]];
        return [name, taken.has(name) ? `${name}$new` : name];
      }),
    );
    this.#keys.set(file, keys);
    return keys;
  }

  /** A name for a function that runs a shared file once. @param {string} file @param {string} bundler */
  runnerOf(file, bundler) {
    return `__run_${createHash('sha1').update(`${bundler} ${file}`).digest('hex').slice(0, 8)}`;
  }

  /**
   * The script with its factories in place.
   * @param {string} file
   * @param {string} script
   * @returns {Segment[]}
   */
  pack(file, script) {
    /** @type {import('./vite.site-factory.js').Needs} */
    const needs = { runners: new Map(), outside: new Map() };
    /** @type {Segment[]} */
    const out = [];
    let reached = 0;
    for (const { 0: placeholder, 1: literal, index } of script.matchAll(PLACEHOLDER)) {
      const root = valueOf(literal);
      const packing = this.packings[root];
      if (!packing)
        throw new Error(`${file} names ${root}, which site.modules.json does not list.`);
      out.push({ text: script.slice(reached, index), file, offset: reached });
      const isNamed = packing.form === 'amd' || packing.form === 'system';
      const factory = isNamed
        ? printNamed(this, root)
        : new Factory(this, root, packing, needs).print();
      for (const segment of factory) out.push(segment);
      reached = index + placeholder.length;
    }
    out.push({ text: script.slice(reached), file, offset: reached });
    for (const [name, { root, bundler }] of needs.runners) {
      const factory = new Factory(this, root, { bundler }, needs);
      for (const segment of factory.printRunner(name)) out.push(segment);
    }
    // Imports are hoisted, and at the end they leave a directive in its place.
    for (const [specifier, name] of needs.outside) {
      out.push({ text: `\nimport ${name && `* as ${name} from `}${JSON.stringify(specifier)};` });
    }
    return out;
  }
}
