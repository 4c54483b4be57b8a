// Compiles a source of a stylesheet to CSS: Sass, Less, a CSS module, or a component's `<style>`.
import fs from 'node:fs';
import path from 'node:path';

/** Gives a file by its path in the project. A compiler reads nothing else. @typedef {(file: string) => string | undefined} Read */

/** Reads only files in `src/`. @param {string} root @returns {Read} */
export function sourceReader(root) {
  return (file) => {
    const whole = path.resolve(root, file);
    if (!fs.statSync(whole, { throwIfNoEntry: false })?.isFile()) return undefined;
    const isInside = fs.realpathSync(whole).startsWith(path.join(fs.realpathSync(root), 'src/'));
    return isInside ? fs.readFileSync(whole, 'utf8').replace(/^\uFEFF/, '') : undefined;
  };
}

/** Where an import may lead: beside its file, or to a package's copy. @param {string} folder @param {string} written */
function stemsOf(folder, written) {
  const inPackage = written.replace(/^(.*\/)?node_modules\/|^.*~/, '');
  return [path.posix.join(folder, written), `src/vendor/${inPackage}`];
}

/** @param {string} file @param {string} text @param {Read} read */
async function compileSass(file, text, read) {
  const sass = await import(/* @vite-ignore */ 'sass');
  const urlOf = (/** @type {string} */ one) => new URL(`project:/${encodeURI(one)}`);
  const fileOf = (/** @type {string} */ url) => decodeURI(url.replace(/^project:\//, ''));
  const syntaxOf = (/** @type {string} */ one) =>
    ({ '.sass': 'indented', '.css': 'css' })[path.extname(one)] ?? 'scss';
  const importer = {
    canonicalize(/** @type {string} */ url) {
      const found = stemsOf('', fileOf(url))
        .flatMap((stem) => [stem, stem.replace(/[^/]*$/, '_$&'), `${stem}/_index`, `${stem}/index`])
        .flatMap((stem) => ['', '.scss', '.sass', '.css'].map((ending) => stem + ending))
        .find((one) => read(one) !== undefined);
      return found ? urlOf(found) : null;
    },
    load: (/** @type {URL} */ { href }) => ({
      contents: read(fileOf(href)),
      syntax: syntaxOf(href),
    }),
  };
  const quiet = { logger: sass.Logger.silent, charset: false, alertColor: false };
  const options = { url: urlOf(file), syntax: syntaxOf(file), importer, importers: [importer] };
  return sass.compileString(text, { ...options, ...quiet }).css;
}

/** @param {string} file @param {string} text @param {Read} read */
async function compileLess(file, text, read) {
  const { default: less } = await import(/* @vite-ignore */ 'less');
  const loadFileSync = (
    /** @type {string} */ written,
    /** @type {string} */ folder,
    { mime } = {},
  ) => {
    if (mime?.includes('javascript')) throw new Error('Less plugins are not run.');
    const filename = stemsOf(folder, written)
      .flatMap((stem) => [stem, `${stem}.less`])
      .find((one) => read(one) !== undefined);
    if (!filename) throw new Error(`There is no ${written} to import.`);
    return { filename, contents: read(filename) };
  };
  // It answers every request, so that Less never turns to the disk or the network.
  const files = Object.assign(new less.AbstractFileManager(), {
    supports: () => true,
    supportsSync: () => true,
    loadFileSync,
    loadFile: async (...request) => loadFileSync(...request),
  });
  const plugins = [{ install: (_less, manager) => manager.addFileManager(files) }];
  // A plugin or inline JavaScript would be code that runs in Node.
  const options = { filename: file, plugins, disablePluginRule: true, javascriptEnabled: false };
  return (await less.render(text, options)).css;
}

/** Gives each local class of a CSS module its deployed name. @param {string} css @param {Record<string, string>} classes */
function renameClasses(css, classes) {
  const rename = (/** @type {string} */ selector) =>
    selector.replace(/:global\(([^()]*)\)|\[[^\]]*\]|\.([a-z_][\w-]*)/gi, (whole, global, name) =>
      name && Object.hasOwn(classes, name) ? `.${classes[name]}` : (global ?? whole),
    );
  return css
    .replace(/\/\*[^]*?\*\/|\bcomposes\s*:[^;}]*;?/g, '')
    .split(/(?<=[{};])/)
    .map((part) => (part.endsWith('{') ? rename(part) : part))
    .join('');
}

/** @param {string} file @param {string} text @param {Read} read @param {string} scope */
async function compileVueStyles(file, text, read, scope) {
  const vue = await import(/* @vite-ignore */ '@vue/compiler-sfc');
  const { styles } = vue.parse(text, { filename: file, sourceMap: false }).descriptor;
  const parts = [];
  for (const { content, lang = 'css', scoped } of styles) {
    const source = await compileStyle(`${file}.${lang}`, content, { read });
    const { code, errors } = vue.compileStyle({ source, scoped, id: scope, isProd: true });
    if (errors[0]) throw errors[0];
    parts.push(code);
  }
  return parts.join('\n');
}

/**
 * @param {string} file
 * @param {string} text
 * @param {{ read: Read, scope?: string, classes?: Record<string, string> }} settings
 * @returns {Promise<string>}
 */
export async function compileStyle(file, text, { read, scope = 'unscoped', classes }) {
  if (file.endsWith('.vue')) return compileVueStyles(file, text, read, scope);
  if (file.endsWith('.svelte')) {
    const { compile } = await import(/* @vite-ignore */ 'svelte/compiler');
    const options = { filename: path.basename(file), css: 'external', cssHash: () => scope };
    return compile(text, options).css?.code ?? '';
  }
  let css = text;
  if (/\.s[ac]ss$/.test(file)) css = await compileSass(file, text, read);
  else if (file.endsWith('.less')) css = await compileLess(file, text, read);
  return classes ? renameClasses(css, classes) : css;
}
