// Reads what Angular's decorators say in a file, without running it.
import { parseSync } from 'vite';

/** A node of oxc's syntax tree. @typedef {Record<string, any>} Node */
/** @typedef {{ name: string, args: Node[], node: Node }} Decorator */

const CORE = /(^|\/)@angular\/core(\/|$)/;
const WRAPPER = /^(TS(As|Satisfies|NonNull)|Parenthesized)Expression$/;

/** @param {Node} key @returns {string} */
export function nameOf(key) {
  return key.name ?? String(key.value);
}

/** The `X` in `forwardRef(() => X)` and `X as Y`. @param {Node} node @returns {Node} */
export function unwrap(node) {
  if (WRAPPER.test(node.type)) return unwrap(node.expression);
  const body = node.callee?.name === 'forwardRef' && node.arguments[0]?.body;
  return body && body.type !== 'BlockStatement' ? unwrap(body) : node;
}

/** @param {Node | undefined} object @returns {Record<string, Node | undefined>} */
export function fieldsOf(object) {
  const { type, properties = [] } = object ? unwrap(object) : { type: 'ObjectExpression' };
  if (type !== 'ObjectExpression' || properties.some(({ key }) => !key))
    throw new Error('Write the settings of a decorator as a plain object.');
  return Object.fromEntries(properties.map(({ key, value }) => [nameOf(key), value]));
}

/** @param {unknown} node @param {(node: Node) => void} visit */
function forEachNode(node, visit) {
  if (!node || typeof node !== 'object') return;
  if ('type' in node) visit(node);
  for (const child of Object.values(node)) forEachNode(child, visit);
}

export class AngularFile {
  /** @type {Map<string, { specifier: string, name: string }>} By local name. */
  imports = new Map();
  /** @type {Map<string, { specifier?: string, name: string }>} By exported name. */
  exports = new Map();
  /** @type {string[]} */
  stars = [];
  /** @type {Map<string, Node>} */
  values = new Map();
  /** @type {Map<string, Node>} */
  classes = new Map();
  /** @type {Map<string, Decorator[]>} By the name of their class. */
  decorators = new Map();

  /** @param {string} file @param {string} text */
  constructor(file, text) {
    this.file = file;
    this.text = text;
    const { program, errors } = parseSync(file, text);
    if (errors[0]) throw new Error(errors[0].message);
    for (const statement of program.body) this.#read(statement);
    for (const [name, node] of this.classes) this.decorators.set(name, this.decoratorsOf(node));
    if (text.includes('ɵsetClassMetadata(')) forEachNode(program, (node) => this.#readKept(node));
  }

  /** @param {Node} statement */
  #read(statement) {
    const specifier = statement.source?.value;
    if (statement.type === 'ExportAllDeclaration') this.stars.push(specifier);
    for (const { type, local, imported, exported } of statement.specifiers ?? []) {
      const whole = type === 'ImportDefaultSpecifier' ? 'default' : '*';
      if (exported) this.exports.set(nameOf(exported), { specifier, name: nameOf(local) });
      else this.imports.set(local.name, { specifier, name: imported ? nameOf(imported) : whole });
    }
    const declaration = statement.declaration ?? statement;
    for (const node of declaration.declarations ?? [declaration]) {
      const name = node.id?.name;
      if (!name) continue;
      if (node.type === 'ClassDeclaration') this.classes.set(name, node);
      else if (node.init) this.values.set(name, node.init);
      const isDefault = statement.type === 'ExportDefaultDeclaration';
      if (statement.declaration) this.exports.set(isDefault ? 'default' : name, { name });
    }
  }

  /** A compiled library keeps its decorators as data, for tests. @param {Node} node */
  #readKept({ callee, arguments: [type, list] = [] }) {
    if (callee?.property?.name !== 'ɵsetClassMetadata' || !list?.elements) return;
    const decorators = list.elements.map((node) => {
      const { type: kind, args } = fieldsOf(node);
      return { name: this.coreNameOf(kind) ?? kind?.name, args: args?.elements ?? [], node };
    });
    this.decorators.set(type.name, decorators);
  }

  /** The export of `@angular/core` that an expression names. @param {Node | undefined} node */
  coreNameOf(node) {
    const imported = this.imports.get(node?.name ?? node?.object?.name);
    if (!imported || !CORE.test(imported.specifier)) return undefined;
    return imported.name === '*' ? node?.property?.name : imported.name;
  }

  /** Angular's own, of a class, a member or a parameter. @param {Node} owner @returns {Decorator[]} */
  decoratorsOf({ decorators = [] }) {
    return decorators.flatMap((node) => {
      const name = this.coreNameOf(node.expression.callee);
      return name ? [{ name, args: node.expression.arguments, node }] : [];
    });
  }

  /** @param {Node | undefined} node */
  textOf(node) {
    return node && this.text.slice(node.start, node.end);
  }

  /** @param {Node | undefined} written */
  valueOf(written, depth = 0) {
    const node = written && unwrap(written);
    const inner = (/** @type {Node | undefined} */ part) => this.valueOf(part, depth + 1);
    if (!node || node.type === 'Literal') return node?.value;
    if (node.type === 'TemplateLiteral') {
      const raw = node.quasis.map(({ value }) => value.cooked);
      return String.raw({ raw }, ...node.expressions.map(inner));
    }
    if (node.operator === '+' && node.left) return inner(node.left) + inner(node.right);
    if (node.type === 'ArrayExpression') return node.elements.map(inner);
    if (node.type === 'ObjectExpression') {
      const fields = Object.entries(fieldsOf(node));
      return Object.fromEntries(fields.map(([key, value]) => [key, inner(value)]));
    }
    if (this.values.has(node.name) && depth < 20) return inner(this.values.get(node.name));
    throw new Error(`${this.textOf(node)} must be a constant of this file.`);
  }
}
