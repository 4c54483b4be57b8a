import { parentOf } from '../../../../code/parents.ts';
import { type NodeOfType, propertyNameOf, stringValueOf } from '../../../../code/walk.ts';
import { firstKnown } from '../../data/catalog.ts';
import { isFollowedByComma } from '../js/positions.ts';
import type { Rule, ScriptContext } from '../rule.ts';

const IMPORT = 'javascript.statements.import';
const EXPORT = 'javascript.statements.export';
const STRING_NAMES = 'arbitrary_module_namespace_identifier_names';
const PHASES = { defer: 'defer', source: 'import_source' };

type Request = NodeOfType<'ImportDeclaration' | 'ExportNamedDeclaration' | 'ExportAllDeclaration'>;

function request(node: Request, { text, facts, syntax }: ScriptContext): void {
  const isImport = node.type === 'ImportDeclaration';
  if ((isImport ? node.importKind : node.exportKind) === 'type') return;
  syntax(isImport ? IMPORT : EXPORT, node);
  if (!node.source) return;
  facts.imports.add(node.source.value);
  // The tree shows neither the keyword nor an empty list.
  const clause = text.slice(node.source.end, node.end).replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  if (!clause.includes('{')) return;
  const base = `${IMPORT}.${/^\s*assert\b/.test(clause) ? 'import_assertions' : 'import_attributes'}`;
  syntax(base, node.attributes?.[0] ?? node);
  for (const attribute of node.attributes ?? []) {
    const typed = firstKnown(`${base}.type_${attribute.value.value}`);
    if (typed) syntax(typed, attribute);
  }
}

export const jsModules: Rule = {
  id: 'js/module',
  script: {
    ImportDeclaration(node, context) {
      request(node, context);
      if (!node.phase) return;
      context.syntax(`${IMPORT}.${PHASES[node.phase]}`, node);
    },
    ExportNamedDeclaration: request,
    ExportAllDeclaration(node, context) {
      request(node, context);
      if (node.exported) context.syntax(`${EXPORT}.namespace`, node);
      if (node.exported?.type === 'Literal') context.syntax(`${EXPORT}.${STRING_NAMES}`, node);
    },
    ExportDefaultDeclaration: (node, { syntax }) => syntax(EXPORT, node),
    ImportSpecifier(node, { syntax }) {
      if (node.imported.type === 'Literal') syntax(`${IMPORT}.${STRING_NAMES}`, node);
    },
    ExportSpecifier(node, { syntax }) {
      if (node.exported.type !== 'Literal' && node.local.type !== 'Literal') return;
      syntax(`${EXPORT}.${STRING_NAMES}`, node);
    },
    ImportExpression(node, { text, facts, syntax }) {
      const specifier = stringValueOf(node.source);
      if (specifier) facts.imports.add(specifier);
      syntax('javascript.operators.import', node);
      if (node.options) syntax('javascript.operators.import.options_parameter', node);
      if (node.phase) syntax(`javascript.operators.import.${PHASES[node.phase]}`, node);
      if (isFollowedByComma(text, node.options ?? node.source)) {
        syntax('javascript.grammar.trailing_commas.trailing_commas_in_dynamic_import', node);
      }
    },
    CallExpression({ callee, arguments: [first] }, { facts, isGlobal }) {
      const isRequire = callee.type === 'Identifier' && callee.name === 'require';
      const specifier = isRequire && isGlobal(callee) && stringValueOf(first);
      if (specifier) facts.imports.add(specifier);
    },
    MetaProperty(node, { syntax, use }) {
      if (node.meta.name !== 'import') return;
      syntax('javascript.operators.import_meta', node);
      const parent = parentOf(node);
      if (parent && propertyNameOf(parent) === 'resolve') {
        use('javascript.operators.import_meta.resolve', parent);
      }
    },
  },
};
