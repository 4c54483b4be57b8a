// Writes one module for AMD or SystemJS: the list of what it needs, and its factory. Those loaders
// hand a factory its imports, so each stays the variable that it is in the file.
import { DEFAULT } from './vite.site-scope.js';

/** @typedef {import('./vite.site-tables.js').Segment} Segment */
/** @typedef {import('./vite.site-scope.js').ModuleText} ModuleText */
/** @typedef {{ request: string, names: [local: string, imported: string][] }} Dependency */

/**
 * @param {import('./vite.site-tables.js').Packer} packer
 * @param {string} file
 * @returns {Segment[]}
 */
export function printNamed(packer, file) {
  const { form, strict, imports = {}, idleSetter = 'null', arity = 1 } = packer.packings[file];
  const module = packer.textOf(file);
  const parameters = ['__export', '__context'].slice(
    0,
    Math.max(arity, Math.sign(module.exports.size)),
  );
  /** @type {Dependency[]} */
  const dependencies = [...new Set(module.requests)].map((specifier) => {
    const isFile = packer.pathOf(file, specifier) !== undefined;
    const target = packer.resolve(file, specifier) ?? '';
    const id = isFile ? packer.packings[target]?.id : specifier;
    if (id === undefined) {
      const advice = 'Give it a row in a table, and an id in site.modules.json.';
      throw new Error(`${file} imports ${specifier}, which its loader does not know. ${advice}`);
    }
    const names = [...module.imports]
      .filter(([, imported]) => imported.specifier === specifier)
      .map(([local, { name }]) => /** @type {[string, string]} */ ([local, name]));
    const missing =
      isFile && names.find(([, name]) => name !== '*' && !packer.keysOf(target).has(name));
    if (missing) throw new Error(`${file} imports ${missing[1]}, which ${target} does not export.`);
    return { request: imports[id]?.request ?? JSON.stringify(id), names };
  });
  const list = `[${dependencies.map(({ request }) => request).join(', ')}]`;
  const directive = strict ? '"use strict"; ' : '';
  const [open, close] =
    form === 'amd'
      ? [`function (${parametersOf(file, dependencies)}) { ${directive}`, '}']
      : [
          `function (${parameters.join(', ')}) { ${directive}${systemHead(dependencies, idleSetter)}`,
          '} }; }',
        ];
  const print = form === 'amd' ? amdStatement : systemStatement;
  const body = module.statements.flatMap((statement) => [
    ...print(module, statement, packer.packings[file]),
    { text: ';\n' },
  ]);
  return [{ text: `${list}, ${open}\n`, file, offset: 0 }, ...body, { text: close }];
}

/** @param {ModuleText} module @param {{ start: number, end: number }} node @returns {Segment} */
function slice({ file, code }, { start, end }) {
  return { text: code.slice(start, end), file, offset: start };
}

/** @param {string} file @param {Dependency[]} dependencies */
function parametersOf(file, dependencies) {
  const count = dependencies.findLastIndex(({ names }) => names.length > 0) + 1;
  const parameterOf = (/** @type {Dependency} */ { names }, /** @type {number} */ index) => {
    if (names.length === 0) return `__unused${index}`;
    if (names.length === 1 && names[0][1] === 'default') return names[0][0];
    throw new Error(`${file}: an AMD module takes only default imports.`);
  };
  return dependencies.slice(0, count).map(parameterOf).join(', ');
}

/** @param {ModuleText} module @param {any} statement @returns {Segment[]} */
function amdStatement(module, statement) {
  const { type, declaration, specifiers } = statement;
  if (!/^(Import|Export)/.test(type)) return [slice(module, statement)];
  if (type === 'ImportDeclaration' || (!declaration && specifiers?.length === 0)) return [];
  if (type !== 'ExportDefaultDeclaration' || statement !== module.statements.at(-1)) {
    throw new Error(`${module.file}: an AMD module has one export, its default, at its end.`);
  }
  const name = declaration.type.endsWith('Declaration') && declaration.id?.name;
  if (name) return [slice(module, declaration), { text: `; return ${name}` }];
  return [{ text: 'return (' }, slice(module, declaration), { text: ')' }];
}

/** @param {Dependency[]} dependencies @param {string} idleSetter */
function systemHead(dependencies, idleSetter) {
  const locals = dependencies.flatMap(({ names }) => names.map(([local]) => local));
  const setters = dependencies.map(({ names }) => {
    const reads = names.map(
      ([local, name]) => `${local} = __module${name === '*' ? '' : `[${JSON.stringify(name)}]`};`,
    );
    return names.length > 0 ? `function (__module) { ${reads.join(' ')} }` : idleSetter;
  });
  const variables = locals.length > 0 ? `var ${locals.join(', ')}; ` : '';
  const list = setters.length > 0 ? `setters: [${setters.join(', ')}], ` : '';
  return `${variables}return { ${list}execute: function () {`;
}

/**
 * @param {ModuleText} module
 * @param {any} statement
 * @param {import('./vite.site-tables.js').Packing} packing
 * @returns {Segment[]}
 */
function systemStatement(module, statement, { inline = [] }) {
  const { type, declaration, source } = statement;
  if (type === 'ImportDeclaration') return [];
  if (!type.startsWith('Export')) return [slice(module, statement)];
  const exported = [...module.exports].filter(([, one]) => one.statement === statement);
  const usesOf = (local = '') => module.uses.get(local) ?? [];
  const changes = exported.some(([, { local }]) =>
    usesOf(local).some(
      ({ role, isInFunction, node }) =>
        role === 'write' && (isInFunction || node.start > statement.end),
    ),
  );
  if (source || changes) {
    throw new Error(
      `${module.file}: a SystemJS module exports only its own values, which stay the same.`,
    );
  }
  const [[name = '', { local = '' } = {}] = [], ...more] = exported;
  const key = JSON.stringify(name);
  const value =
    local === DEFAULT
      ? declaration
      : more.length === 0 &&
        declaration?.declarations?.[0].id.name &&
        declaration.declarations[0].init;
  if (value) {
    const isUnused = local === DEFAULT || (inline.includes(name) && usesOf(local).length === 1);
    const head = isUnused ? '' : `${declaration.kind} ${local} = `;
    return [{ text: `${head}__export(${key}, (` }, slice(module, value), { text: '))' }];
  }
  const rows = exported.map(([one, { local: variable }]) => `${JSON.stringify(one)}: ${variable}`);
  const call =
    more.length > 0 ? `__export({ ${rows.join(', ')} })` : local && `__export(${key}, ${local})`;
  return [...(declaration ? [slice(module, declaration)] : []), { text: `;${call}` }];
}
