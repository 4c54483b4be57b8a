// What the authors' own files need of the build: Vue, Svelte and Angular components, the imports
// that compilers add, and the stylesheets of lazy chunks. `build` in site.json has the settings.
import fs from 'node:fs';
import path from 'node:path';
import { compileStyle, sourceReader } from './vite.site-styles.js';

/**
 * @typedef {object} Component
 * @property {string} [scope] What its rules in the deployed stylesheet are marked with.
 * @property {Record<string, string>} [imports] The file for each import that is no plain path.
 */

const ANGULAR_DECORATOR = /@(Component|Directive|Injectable|NgModule|Pipe|Service)\(/;
const COMPONENT = /\.(vue|svelte|svelte\.js)$/;

/** @param {string} file @param {string} text @param {string} scope */
async function compileVue(file, text, scope) {
  const { compileScript, compileTemplate, parse } = await import(
    /* @vite-ignore */ '@vue/compiler-sfc'
  );
  const { descriptor, errors } = parse(text, { filename: file, sourceMap: false });
  if (errors[0]) throw errors[0];
  const { script, scriptSetup, template, styles } = descriptor;
  // A template in another language is compiled by loading a package of that name.
  if (template?.lang && template.lang !== 'html') throw new Error(`Its template is not HTML.`);
  const shared = { id: scope.replace(/^data-v-/, ''), isProd: true };
  const scoped = styles.some((style) => style.scoped);
  // To turn static markup into a string, the compiler would run the expressions in it.
  const keepMarkup = (_node, context) => void (context.transformHoist = null);
  const compilerOptions = { comments: false, nodeTransforms: [keepMarkup] };
  const templateOptions = {
    scoped,
    compilerOptions,
    transformAssetUrls: { includeAbsolute: false },
  };
  const options = { ...shared, inlineTemplate: true, genDefaultAs: 'component', templateOptions };
  // Types are not looked for in other files.
  const fs = { fileExists: () => false, readFile: () => undefined };
  const compiled = (script || scriptSetup) && compileScript(descriptor, { ...options, fs });
  const parts = [compiled ? compiled.content : 'const component = {};'];
  const extras = [];
  if (template && !scriptSetup) {
    Object.assign(compilerOptions, { bindingMetadata: compiled ? compiled.bindings : undefined });
    const source = { source: template.content, filename: file };
    const { code, errors: faults } = compileTemplate({ ...shared, ...templateOptions, ...source });
    if (faults[0]) throw faults[0];
    parts.push(code.replace('export function render', 'function render'));
    extras.push(`['render', render]`);
  }
  if (scoped) extras.push(`['__scopeId', ${JSON.stringify(scope)}]`);
  const added = `Object.assign(component, Object.fromEntries([${extras.join(', ')}]))`;
  parts.push(`export default ${extras.length > 0 ? added : 'component'};`);
  return { code: parts.join('\n'), lang: (scriptSetup ?? script)?.lang ?? 'js' };
}

/** @param {string} file @param {string} text @param {string} scope */
async function compileSvelte(file, text, scope) {
  const { compile, compileModule } = await import(/* @vite-ignore */ 'svelte/compiler');
  const options = { filename: path.basename(file), dev: false };
  const { js } = file.endsWith('.js')
    ? compileModule(text, options)
    : compile(text, { ...options, css: 'external', cssHash: () => scope });
  return { code: js.code, lang: 'js' };
}

/**
 * Its `<style>` is left out: a stylesheet of the page imports the file for that.
 * @param {string} file
 * @param {string} text
 * @param {Component} component
 */
export function compileComponent(file, text, { scope = 'unscoped' } = {}) {
  return (file.endsWith('.vue') ? compileVue : compileSvelte)(file, text, scope);
}

/**
 * @param {string} root
 * @param {import('./vite.site-routes.js').Settings} settings
 * @returns {import('vite').Plugin}
 */
export function authoredSources(root, { alias = {}, styles = {}, components }) {
  const nameOf = (id = '') => path.posix.relative(root, id);
  // A new component finds the packages that the others do.
  const known = Object.values(components ?? {}).flatMap(({ imports = {} }) =>
    Object.entries(imports).filter(([specifier]) => !specifier.startsWith('.')),
  );
  const forComponents = new Map(known);
  return {
    name: 'site:sources',
    enforce: 'pre',
    resolveId(specifier, importer) {
      const own = new Map(Object.entries(components?.[nameOf(importer)]?.imports ?? {}));
      const file =
        own.get(specifier) ??
        (COMPONENT.test(importer ?? '') ? forComponents.get(specifier) : undefined) ??
        (Object.hasOwn(alias, specifier) ? alias[specifier] : undefined);
      return file ? path.posix.join(root, file) : null;
    },
    async transform(text, id) {
      const sheet = styles[nameOf(id)];
      const added = sheet ? `\nimport ${JSON.stringify(path.posix.join(root, sheet))};` : '';
      if (!components || !COMPONENT.test(id))
        return sheet ? { code: text + added, map: null } : null;
      const { code, lang } = await compileComponent(id, text, components[nameOf(id)]).catch(
        (error) => {
          throw new Error(`${nameOf(id)}: ${error.message}`);
        },
      );
      return { code: code + added, moduleType: lang, map: { mappings: '' } };
    },
  };
}

/** @param {string} root @returns {import('vite').Plugin} */
export function angularSources(root) {
  const read = sourceReader(root);
  const listScripts = () =>
    fs
      .readdirSync(path.join(root, 'src'), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => `src/${file.replaceAll(path.sep, '/')}`);
  const load = async (/** @type {string} */ file, /** @type {string} */ kind) => {
    const text = read(file);
    if (text === undefined) throw new Error(`Its ${kind} ${file} is not there.`);
    return kind === 'style' ? compileStyle(file, text, { read }) : text;
  };
  let scopes;
  return {
    name: 'site:angular',
    enforce: 'pre',
    transform: {
      filter: { id: /\.ts$/, code: ANGULAR_DECORATOR },
      async handler(_text, id) {
        const { Scopes, compileAngular } = await import('./vite.site-angular.js');
        const resolve = async (/** @type {string} */ from, /** @type {string} */ specifier) => {
          const found = await this.resolve(specifier, path.posix.join(root, from));
          return found ? path.posix.relative(root, found.id) : undefined;
        };
        scopes ??= new Scopes({ read, resolve, listScripts });
        const file = path.posix.relative(root, id);
        if (read(file) === undefined) return null;
        const { code, map } = await compileAngular(file, scopes, load).catch((error) => {
          throw new Error(`${file}: ${error.message}`);
        });
        return { code, map: { ...map, sources: [id] } };
      },
    },
  };
}
