// Reads what one file imports and exports, and where it uses each of its top-level names.
import { parseSync } from 'vite';

/**
 * @typedef {object} Use
 * @property {any} node The identifier.
 * @property {any} parent
 * @property {any} grandparent
 * @property {'read' | 'write' | 'declare'} role
 * @property {boolean} isInFunction
 */
/** @typedef {{ specifier: string, name: string }} Imported `*` is the whole module. */
/** @typedef {{ statement: any, local?: string, from?: Imported }} Export */

/** Stands for the value of `export default <expression>`. */
export const DEFAULT = '__default';

const FUNCTION = /^(Function(Declaration|Expression)|ArrowFunctionExpression)$/;
const HOLDS_STATEMENTS = /Statement$|^(SwitchCase|CatchClause)$/;

export class ModuleText {
  /** @type {string[]} What it imports, in order. */
  requests = [];
  /** @type {Map<string, Imported>} By local name. */
  imports = new Map();
  /** @type {Map<string, Export>} */
  exports = new Map();
  /** @type {string[]} The specifiers of `export *`. */
  stars = [];
  /** @type {Map<string, Use[]>} The uses of each top-level or undeclared name. */
  uses = new Map();
  /** @type {Set<string>} The names that inner scopes declare. */
  inner = new Set();
  /** @type {any[]} Each `import()`. */
  lazy = [];
  /** @type {Set<number>} Where statements start that a parenthesis would join to the one before. */
  statementStarts = new Set();

  /** @param {string} file @param {string} code */
  constructor(file, code) {
    const { program, errors } = parseSync(file, code, {
      lang: 'js',
      sourceType: 'unambiguous',
      preserveParens: false,
    });
    if (errors[0]) {
      const line = code.slice(0, errors[0].labels[0]?.start).split('\n').length;
      throw new Error(`${file}:${line}: ${errors[0].message}`);
    }
    this.file = file;
    this.code = code;
    /** @type {any[]} */
    this.statements = program.body;
    /** The names that its top level declares, less imports. */
    this.declared = new Set(namesOfBody(program.body));
    for (const statement of program.body) this.#readLinks(statement);
    this.#visit(program, [], [], 'read');
  }

  /** Where a name is declared or imported. @param {Export} exported */
  placeOf({ statement, local = '' }) {
    const declaration = this.uses.get(local)?.find(({ role }) => role === 'declare');
    return (declaration?.node ?? statement).start;
  }

  /** @param {any} statement */
  #readLinks(statement) {
    const { type, source, specifiers = [], declaration, exported } = statement;
    if (!/^(Import|Export)/.test(type)) return;
    const specifier = source?.value;
    if (source) this.requests.push(specifier);
    if (type === 'ImportDeclaration') {
      for (const { type: kind, imported, local } of specifiers) {
        const whole = kind === 'ImportDefaultSpecifier' ? 'default' : '*';
        this.imports.set(local.name, { specifier, name: imported ? nameOf(imported) : whole });
      }
    } else if (type === 'ExportAllDeclaration') {
      if (!exported) this.stars.push(specifier);
      else this.exports.set(nameOf(exported), { statement, from: { specifier, name: '*' } });
    } else if (type === 'ExportDefaultDeclaration') {
      const local = (declaration.type.endsWith('Declaration') && declaration.id?.name) || DEFAULT;
      this.declared.add(local);
      this.exports.set('default', { statement, local });
    } else {
      for (const local of namesOf(declaration)) this.exports.set(local, { statement, local });
      for (const clause of specifiers) {
        const name = nameOf(clause.local);
        const origin = source ? { from: { specifier, name } } : { local: name };
        this.exports.set(nameOf(clause.exported), { statement, ...origin });
      }
    }
  }

  /**
   * @param {any} node
   * @param {any[]} ancestors
   * @param {Set<string>[]} outer The inner scopes around the node.
   * @param {Use['role']} role
   */
  #visit(node, ancestors, outer, role) {
    const { type } = node;
    if (type === 'Identifier') {
      if (!outer.some((scope) => scope.has(node.name))) this.#note(node, ancestors, role);
      return;
    }
    if (/^(ImportDeclaration|ExportSpecifier|ExportAllDeclaration|MetaProperty)$/.test(type))
      return;
    if (type === 'ImportExpression') this.lazy.push(node);
    const parent = ancestors.at(-1);
    if (type === 'ExpressionStatement' && Array.isArray(parent.body ?? parent.consequent)) {
      this.statementStarts.add(node.start);
    }
    const names = namesInScopeOf(node, parent);
    for (const name of names) this.inner.add(name);
    const scopes = names.length > 0 ? [...outer, new Set(names)] : outer;
    ancestors.push(node);
    for (const field in node) {
      const value = node[field];
      if (!value || typeof value !== 'object' || isOnlyAName(node, field)) continue;
      const isOutside = field === 'discriminant' || (field === 'id' && type.endsWith('ration'));
      for (const child of Array.isArray(value) ? value : [value]) {
        if (!child?.type) continue;
        this.#visit(child, ancestors, isOutside ? outer : scopes, roleOf(node, field, role));
      }
    }
    ancestors.pop();
  }

  /** @param {any} node @param {any[]} ancestors @param {Use['role']} role */
  #note(node, ancestors, role) {
    const uses = this.uses.get(node.name) ?? [];
    const isInFunction = ancestors.some(({ type }) => FUNCTION.test(type) || type === 'ClassBody');
    uses.push({
      node,
      parent: ancestors.at(-1),
      grandparent: ancestors.at(-2),
      role,
      isInFunction,
    });
    this.uses.set(node.name, uses);
  }
}

/** @param {any} node @returns {string} */
function nameOf(node) {
  return node.name ?? node.value;
}

/** @param {any} node @param {string} field */
function isOnlyAName(node, field) {
  return field === 'label' || (!node.computed && (field === 'key' || field === 'property'));
}

/** @param {any} node @param {string} field @param {Use['role']} role @returns {Use['role']} */
function roleOf({ type }, field, role) {
  if (field === 'id') return 'declare';
  const isAssigned = field === 'left' && /^(AssignmentExpression|For(In|Of)Statement)$/.test(type);
  if (isAssigned || type === 'UpdateExpression') return 'write';
  const isPattern = /Pattern$|^(Property|RestElement)$/.test(type);
  return isPattern && field !== 'key' && field !== 'right' ? role : 'read';
}

/** The names that a declaration or a pattern declares. @param {any} node @returns {string[]} */
function namesOf(node) {
  if (!node) return [];
  if (node.type === 'Identifier') return [node.name];
  if (!/Pattern$|Declarat(ion|or)$|^(Property|RestElement)$/.test(node.type)) return [];
  const parts = node.declarations ?? node.properties ?? node.elements;
  if (parts) return parts.flatMap(namesOf);
  const inner = node.id ?? node.value ?? node.left ?? node.argument ?? node.declaration;
  return namesOf(inner);
}

/** @param {any} node @returns {string[]} */
function varsIn(node) {
  if (Array.isArray(node)) return node.flatMap(varsIn);
  if (node?.type === 'VariableDeclaration') return node.kind === 'var' ? namesOf(node) : [];
  return HOLDS_STATEMENTS.test(node?.type ?? '') ? Object.values(node).flatMap(varsIn) : [];
}

/** @param {any[]} statements */
function namesOfBlock(statements) {
  return statements.flatMap((node) => (node?.kind === 'var' ? [] : namesOf(node)));
}

/** @param {any[]} statements */
function namesOfBody(statements) {
  return [...statements.flatMap(namesOf), ...varsIn(statements)];
}

/** The names of the scope that a node opens. @param {any} node @param {any} parent */
function namesInScopeOf(node, parent) {
  switch (node.type) {
    case 'FunctionExpression':
      return [node.id, ...node.params].flatMap(namesOf);
    case 'FunctionDeclaration':
    case 'ArrowFunctionExpression':
      return node.params.flatMap(namesOf);
    case 'BlockStatement':
      return FUNCTION.test(parent.type) ? namesOfBody(node.body) : namesOfBlock(node.body);
    case 'StaticBlock':
      return namesOfBody(node.body);
    case 'SwitchStatement':
      return namesOfBlock(node.cases.flatMap((/** @type {any} */ one) => one.consequent));
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
      return namesOfBlock([node.init ?? node.left].filter((head) => head?.declarations));
    case 'CatchClause':
      return namesOf(node.param);
    case 'ClassExpression':
      return namesOf(node.id);
    default:
      return [];
  }
}
