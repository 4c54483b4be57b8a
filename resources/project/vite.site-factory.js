// Writes one factory of a module table. Its files are joined in the order in which ES modules run,
// and each use of an import reads the other module's export afresh.
import { DEFAULT } from './vite.site-scope.js';

/** @typedef {import('./vite.site-tables.js').Segment} Segment */
/** @typedef {import('./vite.site-tables.js').Packing} Packing */
/** @typedef {import('./vite.site-scope.js').ModuleText} ModuleText */
/** @typedef {{ start: number, end: number, text: string }} Edit */
/**
 * What the script around the factories must provide.
 * @typedef {object} Needs
 * @property {Map<string, { root: string, bundler: Packing['bundler'] }>} runners
 * @property {Map<string, string>} outside The name of each import that is Vite's to bundle.
 */

const COMMON = { require: 'require', import: 'require' };
const BUNDLERS = {
  webpack: { ...COMMON, parameters: ['module', 'exports', 'require'] },
  browserify: { ...COMMON, parameters: ['require', 'module', 'exports'] },
  amd: { ...COMMON, parameters: ['require', 'exports', 'module'] },
  metro: { ...COMMON, parameters: ['global', 'require', '_d', '_a', 'module', 'exports'] },
  turbopack: {
    require: 'require.r',
    import: 'require.i',
    parameters: ['require', 'module', 'exports'],
  },
};
const HOLE = /<%(.+?)%>/g;
const NAME = /^[a-z_$][\w$]*$/i;

/** @param {string} object @param {string} key */
function member(object, key) {
  return NAME.test(key) ? `${object}.${key}` : `${object}[${JSON.stringify(key)}]`;
}

/** @param {string} code */
function holesIn(code) {
  return [...code.matchAll(HOLE)].map(([, key]) => key);
}

/** @param {any} node @param {any} parent */
function isCalled(node, parent) {
  return (parent.type === 'CallExpression' && parent.callee === node) || parent.tag === node;
}

export class Factory {
  /** @type {Map<string, string>} The top-level names that would clash, by file and name. */
  #renamed = new Map();
  /** @type {Map<string, { name: string, isUsed: boolean, inline?: string }>} By imported file. */
  #variables = new Map();
  /** @type {Map<string, Handover[]>} */
  #handovers = new Map();
  /** The parameters that the build has a use for. */
  #needed = new Set();

  /**
   * @param {import('./vite.site-tables.js').Packer} packer
   * @param {string} root
   * @param {Packing} packing
   * @param {Needs} needs
   */
  constructor(packer, root, packing, needs) {
    this.packer = packer;
    this.root = root;
    this.packing = packing;
    this.needs = needs;
    this.bundler = BUNDLERS[packing.bundler];
    if (!this.bundler) throw new Error(`site.modules.json: ${root} has no known bundler.`);
    this.files = packer.joinedTo(root);
  }

  /** @returns {Segment[]} */
  print() {
    const { form = 'arrow', strict, parameters = this.bundler.parameters } = this.packing;
    if (form === 'exported') return this.#printExported();
    const body = this.#body();
    const isShort = [...this.#needed].some((name) => !parameters.includes(name));
    // An entry with no id stands in the loader's own scope.
    const isEntry = this.packing.id === undefined && parameters.length === 0;
    const list = (isShort && !isEntry ? this.bundler.parameters : parameters).join(', ');
    const [open, close] = {
      arrow: [`((${list}) => {`, '})'],
      function: [`(function (${list}) {`, '})'],
      method: [`({ factory(${list}) {`, '} }).factory'],
    }[form];
    const head = { text: `${open}${strict ? ' "use strict";' : ''}\n`, file: this.root, offset: 0 };
    return [head, ...body, { text: `\n${close}`, file: this.root, offset: 0 }];
  }

  /** A function that runs a shared file at its first call. @param {string} name */
  printRunner(name) {
    const cache = `(globalThis.__siteModules ??= {})[${JSON.stringify(this.root)}]`;
    const head = `\nfunction ${name}(require) { "use strict"; if (${cache}) return ${cache}.exports;
      const module = (${cache} = { exports: {} }), exports = module.exports;\n`;
    return [{ text: head }, ...this.#body(), { text: '\nreturn module.exports; }' }];
  }

  #printExported() {
    const module = this.packer.textOf(this.root);
    const code = module.statements.filter(({ type }) => type !== 'EmptyStatement');
    if (code.length !== 1 || code[0].type !== 'ExportDefaultDeclaration') {
      throw new Error(`${this.root} must hold its default export and nothing else.`);
    }
    return [{ text: '(' }, ...this.#render(module, code[0].declaration, []), { text: ')' }];
  }

  /** @param {string} file @returns {Partial<Packing>} */
  #packingOf(file) {
    return this.packer.packings[file] ?? {};
  }

  /** @param {string} target @returns {import('./vite.site-tables.js').ImportPacking} */
  #importOf(target) {
    return this.packing.imports?.[this.#packingOf(target).id ?? ''] ?? {};
  }

  #body() {
    this.#chooseNames();
    for (const file of this.files) this.#handovers.set(file, this.#planHandovers(file));
    /** @type {(Segment[] | (() => string))[]} What an import is built as depends on all its uses. */
    const parts = [];
    const seen = new Set();
    const run = (/** @type {string} */ file) => {
      seen.add(file);
      const module = this.packer.textOf(file);
      const starts = [[{ text: this.#startOf(file), file, offset: 0 }]];
      if (file === this.root) parts.push(...starts.splice(0));
      for (const specifier of module.requests) {
        const target = this.packer.resolve(file, specifier);
        if (!target) this.#outside(file, specifier, false);
        if (!target || seen.has(target)) continue;
        if (this.files.has(target)) run(target);
        else {
          seen.add(target);
          this.#planInline(module, target);
          parts.push(...starts.splice(0), () => `${this.#loadOf(target)}\n`);
          for (const face of this.files) {
            const glue = this.#packingOf(face).afterImports?.[this.#packingOf(target).id ?? ''];
            if (glue) parts.push([{ text: this.#fillExports(face, glue), file: face, offset: 0 }]);
          }
        }
      }
      parts.push(...starts, this.#codeOf(module));
    };
    run(this.root);
    return parts.flatMap((part) =>
      typeof part === 'function' ? { text: part(), file: this.root, offset: 0 } : part,
    );
  }

  /** A name stays, unless another of the files has a use for it. */
  #chooseNames() {
    const modules = [...this.files].map((file) => this.packer.textOf(file));
    // A CommonJS file may declare these again. An ES module means its own.
    const taken = new Set(this.packing.exports ? ['require', 'module', 'exports'] : []);
    for (const { uses, declared, imports } of modules) {
      for (const name of uses.keys())
        if (!declared.has(name) && !imports.has(name)) taken.add(name);
    }
    const hidden = new Set();
    for (const module of modules) {
      for (const [local, { specifier, name }] of module.imports) {
        const origin = this.#declarationOf(this.packer.resolve(module.file, specifier), name);
        const isHidden = origin && origin.local !== local && module.inner.has(origin.local);
        if (isHidden) hidden.add(`${origin.file} ${origin.local}`);
      }
    }
    modules.forEach(({ file, declared }, index) => {
      for (const name of declared) {
        const key = `${file} ${name}`;
        if (taken.has(name) || hidden.has(key)) this.#renamed.set(key, `${name}$$${index}`);
        else taken.add(name);
      }
    });
  }

  /**
   * The variable behind an export, if it is one of this factory.
   * @param {string | undefined} file
   * @param {string} name
   * @returns {{ file: string, local: string } | undefined}
   */
  #declarationOf(file, name, depth = 0) {
    if (!file || !this.files.has(file) || depth > this.files.size) return undefined;
    const { local, from } = this.#exportOf(file, name) ?? {};
    const next = from ?? this.packer.textOf(file).imports.get(local ?? '');
    if (!next) return local ? { file, local } : undefined;
    return this.#declarationOf(this.packer.resolve(file, next.specifier), next.name, depth + 1);
  }

  /** @param {string} file @param {string} name @returns {Partial<import('./vite.site-scope.js').Export> | undefined} */
  #exportOf(file, name) {
    const { exports, stars } = this.packer.textOf(file);
    const offers = (/** @type {string} */ specifier) =>
      this.packer.keysOf(this.packer.resolve(file, specifier) ?? file).has(name);
    const specifier = name === 'default' ? undefined : stars.find(offers);
    return exports.get(name) ?? (specifier ? { from: { specifier, name } } : undefined);
  }

  /** Code for a top-level name of a file. @param {string} file @param {string} local @returns {string} */
  #valueOf(file, local, isCallee = false) {
    const imported = this.packer.textOf(file).imports.get(local);
    if (imported) return this.#imported(file, imported, isCallee);
    const read = this.#handovers.get(file)?.find(({ inlined }) => inlined.has(local))?.read;
    return read ?? this.#renamed.get(`${file} ${local}`) ?? local;
  }

  /** @param {string} file @param {string} name @returns {string} */
  #exported(file, name, isCallee = false) {
    const { local = '', from } = this.#exportOf(file, name) ?? {};
    return from ? this.#imported(file, from, isCallee) : this.#valueOf(file, local, isCallee);
  }

  /** @param {string} file @param {import('./vite.site-scope.js').Imported} imported @returns {string} */
  #imported(file, { specifier, name }, isCallee = false) {
    const target = this.packer.resolve(file, specifier);
    if (!target) {
      const outside = this.#outside(file, specifier, true);
      return name === '*' ? outside : member(outside, name);
    }
    const keys = this.packer.keysOf(target);
    const { exports, value } = this.#packingOf(target);
    const isModule = !!exports || keys.size > 0 || this.files.has(target);
    if (isModule && name !== '*' && !keys.has(name)) {
      throw new Error(`${file} imports ${name}, which ${target} does not export.`);
    }
    if (this.files.has(target)) {
      if (name !== '*') return this.#exported(target, name, isCallee);
      throw new Error(`${file}: import the exports of ${target} by name.`);
    }
    if (keys.get(name) === '') {
      const advice = `Remove it from that file's exports in site.modules.json.`;
      throw new Error(
        `${file} imports ${name}, which ${target} keeps to its own factory. ${advice}`,
      );
    }
    const packing = this.#importOf(target);
    const custom = name === 'default' && ((isCallee && packing.call) || packing.default);
    if (custom) return this.#fill(custom, target);
    const object = this.#variableOf(target);
    if (value && name === '*') return `({ default: ${object} })`;
    if (name === '*' || (value && name === 'default')) return object;
    if (name !== 'default' || isModule) return member(object, keys.get(name) ?? name);
    return `(${object}?.__esModule ? ${object}.default : ${object})`;
  }

  /** A package, a style or an asset. @param {string} file @param {string} written @param {boolean} isNamed */
  #outside(file, written, isNamed) {
    const local = this.packer.pathOf(file, written);
    if (local && /\.[cm]?[jt]sx?$/.test(local)) {
      throw new Error(`${file} imports ${written}, which is not there.`);
    }
    const specifier = local ? `/${local}` : written;
    const { outside } = this.needs;
    if (!outside.has(specifier)) outside.set(specifier, '');
    if (isNamed && !outside.get(specifier)) {
      outside.set(specifier, `__outside_${[...outside.keys()].indexOf(specifier)}`);
    }
    return outside.get(specifier) ?? '';
  }

  /** @param {string} target */
  #slotOf(target) {
    const hint = /(\w*)(\/index)?\.\w+$/.exec(target)?.[1];
    const slot = this.#variables.get(target) ?? {
      name: `__${hint}_${this.#variables.size}`,
      isUsed: false,
    };
    this.#variables.set(target, slot);
    return slot;
  }

  /** @param {string} target */
  #variableOf(target) {
    const slot = this.#slotOf(target);
    slot.isUsed = true;
    return slot.inline ?? slot.name;
  }

  /** Fills an import's code. `<%module 12%>` is the variable of the import with that id. @param {string} code @param {string} target */
  #fill(code, target) {
    return code.replace(HOLE, (_, hole) => {
      if (hole === 'module') return this.#variableOf(target);
      if (!hole.startsWith('module ')) return `${this.#slotOf(target).name}_${hole}`;
      const hasId = (/** @type {string} */ file) => `module ${this.#packingOf(file).id}` === hole;
      const other = [...this.#variables.keys()].find(hasId);
      if (!other) throw new Error(`${this.root} must import ${hole} before ${target}.`);
      return this.#variableOf(other);
    });
  }

  /** @param {string} target @param {string} callee */
  #requireOf(target, callee) {
    const { id } = this.#packingOf(target);
    this.#needed.add('require');
    if (id !== undefined)
      return `${callee}(${this.#importOf(target).request ?? JSON.stringify(id)})`;
    if (this.packer.packings[target])
      throw new Error(`${target} cannot be imported: it has no id.`);
    const name = this.packer.runnerOf(target, this.packing.bundler);
    this.needs.runners.set(name, { root: target, bundler: this.packing.bundler });
    return `${name}(require)`;
  }

  /** @param {string} target */
  #loadOf(target) {
    const slot = this.#slotOf(target);
    if (slot.inline) return '';
    const { load = '' } = this.#importOf(target);
    const isDeclared = holesIn(load).includes('module');
    const custom = load && `${this.#fill(load, target)};`;
    if (isDeclared || (custom && !slot.isUsed)) return custom;
    const call = this.#requireOf(target, this.bundler.import);
    return custom + (slot.isUsed ? `var ${slot.name} = ${call};` : `${call};`);
  }

  /** The last import may run at its only use, if the file starts with that. @param {ModuleText} module @param {string} target */
  #planInline(module, target) {
    const { inline, load = '' } = this.#importOf(target);
    // An interop helper that is imported is read only by the code of other imports.
    for (const hole of holesIn(load))
      if (hole.startsWith('module ')) this.#fill(`<%${hole}%>`, target);
    const slot = this.#slotOf(target);
    if (!inline || this.packer.resolve(module.file, module.requests.at(-1) ?? '') !== target)
      return;
    const uses = [...this.files].flatMap((file) => {
      const { imports, uses: all, exports } = this.packer.textOf(file);
      const locals = [...imports]
        .filter(([, { specifier }]) => this.packer.resolve(file, specifier) === target)
        .map(([local]) => local);
      const passedOn = [...exports.values()].filter(({ local = '' }) => locals.includes(local));
      return [...locals.flatMap((local) => all.get(local) ?? []), ...passedOn.map(() => undefined)];
    });
    const first = module.statements.find((statement) => !doesNothing(statement));
    const [use] = uses;
    const isFirst = use && !use.isInFunction && first && use.node.end <= first.end;
    if (uses.length === 1 && isFirst) slot.inline = inline;
  }

  /**
   * @typedef {import('./vite.site-tables.js').Handover & { after: any, inlined: Map<string, any> }} Handover
   * @param {string} file
   * @returns {Handover[]} Those that still say what the file does. Other exports get getters.
   */
  #planHandovers(file) {
    const module = this.packer.textOf(file);
    const { statements, uses } = module;
    const nameByKey = this.#namesByKey(file);
    return (this.#packingOf(file).handovers ?? []).flatMap((handover) => {
      const keys = holesIn(handover.code);
      const found = keys.flatMap((key) => module.exports.get(nameByKey.get(key) ?? '') ?? []);
      const last = Math.max(...found.map(({ statement }) => statements.indexOf(statement)));
      const at = handover.atEnd ? statements.length - 1 : last;
      const end = statements[at]?.end ?? 0;
      const changesLater = (/** @type {string} */ local) =>
        uses.get(local)?.some(({ role, node, isInFunction }) => {
          if (role === 'write') return isInFunction || node.start > end;
          const declaration = statements.find((one) => one.end > node.start);
          return (
            role === 'declare' && node.start > end && declaration.type !== 'FunctionDeclaration'
          );
        });
      const isGetter = (/** @type {string} */ key) =>
        /(=>|return)\s*$/.test(handover.code.split(`<%${key}%>`)[0]);
      if (found.length < keys.length) return [];
      if (found.some(({ local = '' }, index) => !isGetter(keys[index]) && changesLater(local)))
        return [];

      const inlined = new Map();
      const wanted = found.filter((_, index) => handover.inline?.includes(keys[index]));
      const places = wanted.map(({ statement }) => statements.indexOf(statement));
      const between = statements.slice(places[0], at + 1);
      const working = between.filter(({ specifiers, declaration, type }) =>
        specifiers ? declaration : type !== 'EmptyStatement',
      );
      const canInline = ({ local = '', statement }, /** @type {number} */ index) =>
        working[index] === statement &&
        initialValueOf(statement) &&
        !uses
          .get(local)
          ?.some(({ role }) => role === 'write' || (role === 'read' && !handover.read));
      if (working.length === wanted.length && wanted.every(canInline)) {
        for (const { local, statement } of wanted) inlined.set(local, statement);
      }
      return [{ ...handover, after: handover.atEnd ? undefined : statements[at], inlined }];
    });
  }

  /** @param {string} file */
  #startOf(file) {
    const { start = [], afterImports = {}, id, value } = this.#packingOf(file);
    const isFace = file === this.root || id !== undefined;
    const keys = isFace ? this.packer.keysOf(file) : new Map();
    const handovers = (this.#handovers.get(file) ?? []).map(({ code }) => code);
    const later = Object.entries(afterImports).flatMap(([other, codes]) =>
      this.#importsId(other) ? codes : [],
    );
    const given = new Set([...start, ...later, ...handovers].flatMap(holesIn));
    const missing = [...keys].filter(([, key]) => key !== '' && !given.has(key));
    if (value && missing.length > 0) {
      throw new Error(`${file} can export one default value, which stays the same, and no more.`);
    }
    const added = missing.map(([name, key]) => {
      const [label, getter] = [JSON.stringify(key), `() => ${this.#exported(file, name)}`];
      const isById = this.packing.bundler === 'turbopack' && id !== undefined;
      this.#needed.add(isById ? 'require' : 'exports');
      return isById
        ? `require.s([${label}, ${getter}], ${JSON.stringify(id)}, true)`
        : `Object.defineProperty(exports, ${label}, { enumerable: true, get: ${getter} })`;
    });
    return added.map((code) => `${code};\n`).join('') + this.#fillExports(file, start);
  }

  /** @param {string} id */
  #importsId(id) {
    return [...this.files].some((file) =>
      this.packer
        .textOf(file)
        .requests.some(
          (one) => `${this.#packingOf(this.packer.resolve(file, one) ?? '').id}` === id,
        ),
    );
  }

  /** @param {string} file @param {string[]} statements */
  #fillExports(file, statements) {
    const nameByKey = this.#namesByKey(file);
    const fill = (/** @type {string} */ _, /** @type {string} */ key) => {
      const name = nameByKey.get(key);
      return name === undefined ? 'undefined' : this.#exported(file, name);
    };
    return statements.map((code) => `${code.replace(HOLE, fill)};\n`).join('');
  }

  /** @param {string} file */
  #namesByKey(file) {
    return new Map([...this.packer.keysOf(file)].map(([name, key]) => [key, name]));
  }

  /** @param {ModuleText} module @returns {Segment[]} */
  #codeOf(module) {
    const { file, statements, code } = module;
    const edits = [...this.#editsOfUses(module), ...this.#editsOfCalls(module)];
    edits.sort((a, b) => a.start - b.start || b.end - a.end);
    const handovers = this.#handovers.get(file) ?? [];
    const inlined = new Set(handovers.flatMap((one) => [...one.inlined.values()]));
    /** @type {Segment[][]} */
    const out = [];
    let reached = code.startsWith('#!') ? code.indexOf('\n') : 0;
    for (const statement of statements) {
      out.push(this.#render(module, { start: reached, end: statement.start }, []));
      reached = statement.end;
      if (!inlined.has(statement)) out.push(this.#statement(module, statement, edits));
      for (const handover of handovers) {
        if (handover.after === statement) out.push(this.#handOver(module, handover, edits));
      }
    }
    out.push(this.#render(module, { start: reached, end: code.length }, []), [{ text: '\n' }]);
    for (const one of handovers) if (!one.after) out.push(this.#handOver(module, one, edits));
    return out.flat();
  }

  /** @param {ModuleText} module @param {any} statement @param {Edit[]} edits @returns {Segment[]} */
  #statement(module, statement, edits) {
    const isLink = /^(Import|Export)/.test(statement.type);
    const node = isLink ? statement.declaration : statement;
    if (!node) return [];
    const isPlain =
      statement.type !== 'ExportDefaultDeclaration' ||
      (node.id && node.type.endsWith('Declaration'));
    const isLowered =
      this.packing.var &&
      /^(let|const)$/.test(node.kind) &&
      (node.kind === 'let' || !this.#isAssigned(module, node));
    const start = node.start + (isLowered ? node.kind.length : 0);
    const name = this.#valueOf(module.file, DEFAULT);
    const lead = isPlain ? (isLowered ? 'var' : '') : `var ${name} = `;
    const code = this.#render(module, { start, end: node.end }, edits);
    const stop = isPlain && module.code[node.end - 1] === ';' ? '' : ';';
    return [{ text: lead, file: module.file, offset: statement.start }, ...code, { text: stop }];
  }

  /** Assigning to a constant must still throw. @param {ModuleText} module @param {any} declaration */
  #isAssigned({ uses }, { start, end }) {
    return [...uses.values()].some(
      (all) =>
        all.some(({ role }) => role === 'write') &&
        all.some(({ role, node }) => role === 'declare' && node.start > start && node.end < end),
    );
  }

  /** @param {ModuleText} module @param {Handover} handover @param {Edit[]} edits @returns {Segment[]} */
  #handOver(module, { code, inlined, after }, edits) {
    const { file } = module;
    const nameByKey = this.#namesByKey(file);
    const offset = (after ?? module.statements.at(-1))?.start ?? 0;
    return `${code};`.split(HOLE).flatMap((text, index) => {
      if (index % 2 === 0) return { text, file, offset };
      const name = nameByKey.get(text) ?? '';
      const statement = inlined.get(module.exports.get(name)?.local ?? '');
      if (!statement) return { text: this.#exported(file, name), file, offset };
      return [
        { text: '(' },
        ...this.#render(module, initialValueOf(statement), edits),
        { text: ')' },
      ];
    });
  }

  /** @param {ModuleText} module @returns {Edit[]} */
  #editsOfUses(module) {
    const { file, imports, declared } = module;
    return [...module.uses].flatMap(([name, uses]) => {
      const imported = imports.get(name);
      if (!imported && (!declared.has(name) || this.#valueOf(file, name) === name)) return [];
      return uses.flatMap(({ node, parent, grandparent, role }) => {
        if (imported && role === 'write') throw new Error(`${file} assigns to its import ${name}.`);
        const key =
          imported?.name === '*' && parent.object === node && this.#keyIn(file, imported, parent);
        if (key) return { start: parent.start, end: parent.end, text: key };
        const isCallee = isCalled(node, parent);
        let text = this.#valueOf(file, name, isCallee);
        if (!NAME.test(text) && role !== 'declare') {
          // A call of an import passes no `this`.
          const isMember = isCallee && !text.endsWith(')');
          if (isMember || text.includes('(')) text = `(${isMember ? '0, ' : ''}${text})`;
          if (module.statementStarts.has(node.start)) text = `;${text}`;
        }
        const holder =
          parent.type === 'AssignmentPattern' && parent.left === node ? grandparent : parent;
        return {
          start: node.start,
          end: node.end,
          text: holder.shorthand ? `${name}: ${text}` : text,
        };
      });
    });
  }

  /** Code for `namespace.name`, where the loader has another key. @param {string} file @param {import('./vite.site-scope.js').Imported} imported @param {any} node */
  #keyIn(file, imported, { computed, property, optional }) {
    const target = this.packer.resolve(file, imported.specifier);
    const name = computed ? property.value : property.name;
    const wasExported = target && Object.hasOwn(this.#packingOf(target).exports ?? {}, name);
    // Another export may have taken over the key of that name.
    if (wasExported && !this.packer.keysOf(target).has(name))
      throw new Error(`${file} imports ${name}, which ${target} does not export.`);
    const key = target && !optional && this.packer.keysOf(target).get(name);
    if (!key) return undefined;
    return key === name ? undefined : member(this.#imported(file, imported), key);
  }

  /** @param {ModuleText} module @returns {Edit[]} */
  #editsOfCalls(module) {
    const { file, code } = module;
    return this.packer.callsIn(module).flatMap(({ node, specifier, isDropped }) => {
      const { start, end, callee } = node;
      const target = this.packer.resolve(file, specifier);
      const isLazy = node.type === 'ImportExpression';
      if (!target) {
        if (!isLazy) return [];
        const text = `Promise.resolve(${this.#outside(file, specifier, true)})`;
        return { start, end, text };
      }
      const { value } = this.#packingOf(target);
      const wrap = (/** @type {string} */ text) => (value ? `({ default: ${text} })` : text);
      if (isLazy) {
        const later = () =>
          `Promise.resolve().then(() => ${wrap(this.#requireOf(target, this.bundler.import))})`;
        return {
          start,
          end,
          text: this.#importOf(target).lazy ?? this.packer.lazyLoadOf(target) ?? later(),
        };
      }
      const written = callee.name ? this.bundler.require : code.slice(callee.start, callee.end);
      const text = this.#requireOf(target, written);
      const read = value ? /^\s*\.default\b/.exec(code.slice(end, end + 200)) : null;
      if (read) return { start, end: end + read[0].length, text };
      return { start, end, text: isDropped ? text : wrap(text) };
    });
  }

  /** @param {ModuleText} module @param {{ start: number, end: number }} span @param {Edit[]} edits @returns {Segment[]} */
  #render({ file, code }, { start, end }, edits) {
    /** @type {Segment[]} */
    const out = [];
    let reached = start;
    for (const edit of edits) {
      if (edit.start < reached || edit.end > end) continue;
      out.push({ text: code.slice(reached, edit.start), file, offset: reached });
      out.push({ text: edit.text, file, offset: edit.start });
      reached = edit.end;
    }
    out.push({ text: code.slice(reached, end), file, offset: reached });
    return out;
  }
}

/** @param {any} statement */
function doesNothing(statement) {
  const { type, declarations } = statement.declaration ?? statement;
  if (declarations) return declarations.every((/** @type {any} */ { init }) => !init);
  return /^(Import|Export|Function|Empty)/.test(type) && type !== 'FunctionExpression';
}

/** The value in `export default value` or `export const name = value`. @param {any} statement */
function initialValueOf({ type, declaration }) {
  if (type === 'ExportDefaultDeclaration' || declaration?.id) return declaration;
  const [only, ...more] = declaration?.declarations ?? [];
  return more.length === 0 && only?.id.name ? only.init : undefined;
}
