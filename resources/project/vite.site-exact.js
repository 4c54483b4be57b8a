// The app's code has been through a bundler once, and ran in the browser as it stands. A second
// bundler would read meaning into it that it never had. So what Vite would rewrite is swapped for
// a plain name on the way in, and swapped back on the way out.
import path from 'node:path';
import { Visitor, parseSync } from 'vite';

/** @typedef {import('vite').ESTree.Span} Span */
/** @typedef {import('vite').Rolldown.PluginContext} Context */
/** @typedef {import('vite').Rolldown.RolldownMagicString} Editor */

const MASKS = /\{\s*__kept_body_([\da-f]+)__;\s*\}|__kept_([\da-f]+)__/g;
const NEEDS_CARE = /\b(class|process|require)\b|\bimport\s*[(./]|<\/script|\{\s*\/[*/]/i;

/** The name holds the text that it stands for. @param {string} text */
function maskOf(text, kind = '') {
  return `__kept_${kind}${Buffer.from(text).toString('hex')}__`;
}

/**
 * Joins modules, and neither drops nor inlines anything.
 * @param {import('vite').ResolvedConfig} config
 * @returns {import('vite').Rolldown.RolldownOptions & { output: import('vite').Rolldown.OutputOptions }}
 */
export function exactOptions(config) {
  return {
    treeshake: false,
    optimization: { inlineConst: false },
    output: {
      topLevelVar: false,
      // Vite takes `build.minify: false` to allow the removal of code that looks dead.
      ...(!config.build.minify && { minify: false }),
    },
  };
}

/**
 * @param {import('vite').ResolvedConfig} config
 * @param {boolean} isClassic
 * @returns {import('vite').Plugin}
 */
export function keepMeaning(config, isClassic) {
  /** @param {Editor} editor */
  const resultOf = (editor) => {
    if (!editor.hasChanged()) return null;
    const map = config.build.sourcemap ? editor.generateMap({ hires: 'boundary' }) : null;
    return { code: editor.toString(), map: map?.toString() ?? null };
  };
  // What the project's own config defines is meant to be replaced.
  const defined = Object.keys(config.define ?? {});
  return {
    name: 'site:exact',
    enforce: 'pre',
    transform: {
      filter: { id: { include: /\.([cm]?[jt]s|[jt]sx)$/, exclude: /^\0/ }, code: NEEDS_CARE },
      async handler(code, id, { magicString: editor }) {
        if (!editor || !isOwnFile(config.root, id)) return null;
        const lang = /\.[cm]?ts$/.test(id) ? 'ts' : id.endsWith('.tsx') ? 'tsx' : 'jsx';
        const { program, module, errors } = parseSync(id, code, {
          lang,
          sourceType: 'unambiguous',
        });
        // The bundler reports those itself.
        if (errors.length > 0) return null;
        const imports = maskRewrites(program, code, editor, defined, isClassic);
        for (const node of imports) await maskImport(this, id, node, editor);
        if (/\brequire\b/.test(code) && !sharesRequire(module))
          await maskRequire(this, id, program, editor);
        if (!lang.startsWith('ts')) for (const node of program.body) keepClass(node, editor);
        return resultOf(editor);
      },
    },
    renderChunk(code, _chunk, _options, { magicString: editor }) {
      if (!editor) return null;
      for (const { 0: mask, 1: body, 2: other, index } of code.matchAll(MASKS)) {
        editor.overwrite(index, index + mask.length, Buffer.from(body ?? other, 'hex').toString());
      }
      return resultOf(editor);
    },
  };
}

/** Packages are written for a bundler. @param {string} root @param {string} id */
export function isOwnFile(root, id) {
  return id.startsWith(`${root}/`) && !id.includes('/node_modules/', root.length);
}

/**
 * @param {import('vite').ESTree.Program} program
 * @param {string} code
 * @param {Editor} editor
 * @param {string[]} defined
 * @param {boolean} isClassic
 * @returns The `import()` calls, which are the bundler's only if they name a file that it bundles.
 */
function maskRewrites(program, code, editor, defined, isClassic) {
  /** @param {number} start @param {number} end */
  const mask = (start, end) => editor.overwrite(start, end, maskOf(code.slice(start, end)));
  /** @param {Span} node */
  const isDefined = ({ start }) => defined.some((name) => code.startsWith(name, start));
  /** A function that holds only a comment is there for its text. */
  const keepComment = (/** @type {{ body: import('vite').ESTree.Node | null }} */ { body }) => {
    if (body?.type !== 'BlockStatement' || body.body.length > 0) return;
    const text = code.slice(body.start, body.end);
    if (text.includes('/')) editor.overwrite(body.start, body.end, `{${maskOf(text, 'body_')}}`);
  };
  /** @type {import('vite').ESTree.ImportExpression[]} */
  const imports = [];
  new Visitor({
    ImportExpression: (node) => void imports.push(node),
    MetaProperty(node) {
      const isForVite = isDefined(node) || /^\.glob[(<]/.test(code.slice(node.end, node.end + 6));
      if (node.meta.name === 'import' && !isClassic && !isForVite) mask(node.start, node.end);
    },
    MemberExpression(node) {
      if (nameOf(node) !== 'env' || nameOf(node.object) !== 'process' || isDefined(node)) return;
      mask(node.property.start, node.property.end);
    },
    // The bundler escapes this tag, and turns the template into a call to do so.
    TaggedTemplateExpression({ quasi }) {
      for (const { start, end } of quasi.quasis) {
        for (const { index } of code.slice(start, end).matchAll(/(?<=<)\/script/gi)) {
          mask(start + index, start + index + 1);
        }
      }
    },
    FunctionDeclaration: keepComment,
    FunctionExpression: keepComment,
    ArrowFunctionExpression: keepComment,
  }).visit(program);
  return imports;
}

/**
 * @param {Context} context
 * @param {string} id
 * @param {import('vite').ESTree.ImportExpression} node
 * @param {Editor} editor
 */
async function maskImport(context, id, { start, source }, editor) {
  const specifier = textOf(source);
  if (specifier !== undefined) {
    const target = await context.resolve(specifier, id, { kind: 'dynamic-import' });
    if (!target?.external) return;
    if (target.id !== specifier)
      editor.overwrite(source.start, source.end, JSON.stringify(target.id));
  }
  editor.overwrite(start, start + 'import'.length, maskOf('import'));
}

/** Whether something called `require` is imported or exported. @param {import('vite').ParseResult['module']} module */
function sharesRequire({ staticImports, staticExports }) {
  return JSON.stringify([staticImports, staticExports]).includes('"require"');
}

/**
 * Masks every variable of that name, unless the file really requires another.
 * @param {Context} context
 * @param {string} id
 * @param {import('vite').ESTree.Program} program
 * @param {Editor} editor
 */
async function maskRequire(context, id, program, editor) {
  /** @type {Set<number>} */
  const starts = new Set();
  /** @type {string[]} */
  const specifiers = [];
  new Visitor({
    Identifier: ({ name, start }) => void (name === 'require' && starts.add(start)),
    'MemberExpression:exit': ({ computed, property }) =>
      void (computed || starts.delete(property.start)),
    CallExpression({ callee, arguments: [first] }) {
      const isRequire = callee.type === 'Identifier' && callee.name === 'require';
      const specifier = isRequire && first && textOf(first);
      if (specifier) specifiers.push(specifier);
    },
  }).visit(program);
  for (const specifier of specifiers) {
    const target = await context.resolve(specifier, id, { kind: 'require-call' });
    if (target && !target.external && path.isAbsolute(target.id)) return;
  }
  for (const start of starts) editor.overwrite(start, start + 'require'.length, maskOf('require'));
}

/**
 * The bundler would make a `var` of it, which can be read early, and might change its name.
 * @param {import('vite').ESTree.Node} statement
 * @param {Editor} editor
 */
function keepClass(statement, editor) {
  const node = 'declaration' in statement ? statement.declaration : statement;
  if (node?.type !== 'ClassDeclaration' || !node.id || node.decorators.length > 0) return;
  const { name } = node.id;
  const isDefault = statement.type === 'ExportDefaultDeclaration';
  if (isDefault) editor.remove(statement.start, node.start);
  editor.prependRight(node.start, `let ${name} = `);
  editor.appendLeft(node.end, isDefault ? `; export { ${name} as default };` : ';');
}

/** @param {import('vite').ESTree.Node} node @returns {string | undefined} */
function textOf(node) {
  if (node.type === 'ParenthesizedExpression') return textOf(node.expression);
  if (node.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  const isPlain = node.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isPlain ? (node.quasis[0].value.cooked ?? undefined) : undefined;
}

/** The last name in `a` or `a.b`. @param {import('vite').ESTree.Node} node @returns {string | undefined} */
function nameOf(node) {
  if (node.type === 'ParenthesizedExpression' || node.type === 'ChainExpression')
    return nameOf(node.expression);
  if (node.type !== 'MemberExpression') return node.type === 'Identifier' ? node.name : undefined;
  return node.computed ? textOf(node.property) : nameOf(node.property);
}
