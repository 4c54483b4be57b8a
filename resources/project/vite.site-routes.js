// Makes the file behind each route in site.json: a copy of its source, or a bundle.
import fs from 'node:fs';
import path from 'node:path';
import { unescape } from 'node:querystring';
import { build, normalizePath, parseSync, transformWithOxc } from 'vite';
import { exactOptions, isOwnFile, keepMeaning } from './vite.site-exact.js';
import { jsxAsDeployed } from './vite.site-jsx.js';
import { usedPartsOfPackages } from './vite.site-packages.js';
import { importThroughRoutes } from './vite.site-shared.js';
import { filesOfPacked, loadPacked, packTables } from './vite.site-pack.js';
import { angularSources, authoredSources } from './vite.site-sources.js';
import { compileStyle, sourceReader } from './vite.site-styles.js';

/** @typedef {import('./vite.site-page.js').Route & { url: string, file: string }} Entry */
/**
 * `build` in site.json.
 * @typedef {object} Settings
 * @property {import('vite').OxcOptions['jsx']} [jsx] With it, `.js` files may hold JSX too.
 * @property {Record<string, string>} [define] Code to put in place of a global name.
 * @property {Record<string, string>} [inject] A module to import for a global name.
 * @property {Record<string, string>} [alias] The file for an import that a compiler adds.
 * @property {Record<string, string>} [styles] The stylesheet to load along with a file.
 * @property {Record<string, import('./vite.site-sources.js').Component>} [components] By file.
 * @property {Pick<Settings, 'jsx' | 'alias'>} [tables] For the authors' files in module tables.
 * @property {boolean} [angular] With it, Angular's decorators are compiled.
 * @property {Record<string, Record<string, string>>} [classes] By CSS module, the deployed name of each class.
 */

const EXTERNAL = 'site-route:';
const ABSOLUTE_URL = /^(\w+:|\/(?!src\/))/;
const STYLE_IMPORT = /^@import (["'])(\.[^"']+\.(?:css|s[ac]ss|less|vue|svelte))\1;/gm;
/** No browser runs them, and authors have them in JavaScript files too. */
const DECORATORS = { legacy: true };
/** `import(`, or either word where a statement can start. Parsing is slow, and fails near 40 MB. */
const MAY_LINK = /\bimport\s*[(./]|\b(?:im|ex)port\b(?<=(?:^|[;})/])\s*\w{6})/m;
const VITE_QUERY = /[?&](raw|url|inline|init|(shared)?worker)(&|$)/;

/**
 * @param {import('vite').ResolvedConfig} config
 * @param {Record<string, import('./vite.site-page.js').Route>} routes
 * @param {Settings} settings
 */
export async function buildRoutes(config, routes, settings = {}) {
  /** @type {Entry[]} */
  const all = Object.entries(routes).map(([url, route]) => {
    const file = normalizePath(path.resolve(config.root, route.source));
    if (!file.startsWith(`${config.root}/`) || url.split('/').includes('..')) {
      throw new Error(`site.json: the route ${url} leads outside the project.`);
    }
    return { ...route, url, file };
  });
  // A source that was deleted is no longer served.
  const entries = all.filter(({ file }) => fs.existsSync(file));
  const byFile = new Map(entries.map((entry) => [entry.file, entry]));

  /** @type {Map<string, string | Uint8Array>} */
  const files = new Map();
  /** @type {Entry[]} */
  const bundled = [];
  const packed = await packTables(config, settings.tables);
  for (const entry of entries) {
    const bytes = fs.readFileSync(entry.file);
    const script = packed.get(entry.file);
    if (needsBundling(config.root, entry, script?.code ?? bytes.toString(), byFile))
      bundled.push(entry);
    else if (script)
      for (const file of filesOfPacked(config, entry.url, script)) files.set(...file);
    else if (entry.type === 'style')
      files.set(entry.url, await joinStyles(config.root, entry, bytes, byFile, settings));
    else files.set(entry.url, bytes);
  }

  // Modules are built together, so that a file which two of them import exists once.
  const modules = bundled.filter(({ type }) => type === 'module');
  const classics = bundled.filter(({ type }) => type === 'classic').map((entry) => [entry]);
  const authored = modules.filter((entry) => entry.bundle);
  const deployed = modules.filter((entry) => !entry.bundle);
  for (const group of [authored, deployed, ...classics].filter(({ length }) => length > 0)) {
    for (const output of await bundle(config, group, byFile, settings, packed)) {
      files.set(output.fileName, output.type === 'chunk' ? output.code : output.source);
    }
  }
  return files;
}

/**
 * @param {string} root
 * @param {Entry} entry
 * @param {string} text
 * @param {Map<string, Entry>} byFile
 */
function needsBundling(root, entry, text, byFile) {
  if (entry.type === 'style') return false;
  if (entry.bundle || /\.([cm]?ts|[jt]sx)$/.test(entry.file)) return true;
  if (!MAY_LINK.test(text)) return false;
  const { module } = parseSync('route.js', text, { sourceType: 'module' });
  const specifiers = [
    ...module.staticImports.map(({ moduleRequest }) => moduleRequest.value),
    ...module.staticExports.flatMap(({ entries }) =>
      entries.flatMap(({ moduleRequest }) => moduleRequest?.value ?? []),
    ),
  ];
  if (entry.type === 'classic' && specifiers.length + module.staticExports.length > 0) return true;
  for (const { moduleRequest } of module.dynamicImports) {
    const literal = /^(["'`])([^"'`$]+)\1$/.exec(
      text.slice(moduleRequest.start, moduleRequest.end),
    );
    if (literal) specifiers.push(literal[2]);
  }
  return specifiers.some((specifier) => !worksInBrowser(root, entry, specifier, byFile));
}

/**
 * Puts in the CSS of each imported stylesheet that has no URL of its own.
 * @param {string} root
 * @param {Entry} entry
 * @param {Buffer} bytes
 * @param {Map<string, Entry>} byFile
 * @param {Settings} settings
 */
async function joinStyles(root, entry, bytes, byFile, { components, classes }) {
  const read = sourceReader(root);
  const text = bytes.toString();
  let joined = text;
  for (const { 0: rule, 2: target, index } of [...text.matchAll(STYLE_IMPORT)].reverse()) {
    const whole = path.posix.join(path.posix.dirname(entry.file), unescape(target));
    const file = path.posix.relative(root, whole);
    const source = byFile.has(whole) ? undefined : read(file);
    if (source === undefined) continue;
    const settings = { read, scope: components?.[file]?.scope, classes: classes?.[file] };
    const css = await compileStyle(file, source, settings).catch((error) => {
      throw new Error(`${file}: ${error.message}`);
    });
    joined = joined.slice(0, index) + css + joined.slice(index + rule.length);
  }
  return joined === text ? bytes : joined;
}

/**
 * The stylesheet of a lazy chunk is bundled with it, and has the same rules as at its own URL.
 * @param {string} root
 * @param {Map<string, Entry>} byFile
 * @param {Settings} settings
 * @returns {import('vite').Plugin}
 */
function loadJoinedStyles(root, byFile, settings) {
  return {
    name: 'site:styles',
    enforce: 'pre',
    async load(id) {
      const entry = byFile.get(id);
      if (entry?.type !== 'style') return null;
      return String(await joinStyles(root, entry, fs.readFileSync(id), byFile, settings));
    },
  };
}

/**
 * Whether the browser can follow an import by itself, to another route, a public file or a URL.
 * @param {string} root
 * @param {Entry} entry
 * @param {string} specifier
 * @param {Map<string, Entry>} byFile
 */
function worksInBrowser(root, entry, specifier, byFile) {
  if (ABSOLUTE_URL.test(specifier)) return true;
  if (!/^[./]/.test(specifier)) return !isDependency(root, specifier) || isMapped(root, specifier);
  const target = specifier.replace(/[?#].*/, '');
  const folder = target.startsWith('/') ? root : path.posix.dirname(entry.file);
  const file = path.posix.join(folder, target);
  const route = byFile.get(file);
  if (route) {
    const url = path.posix.join(path.posix.dirname(entry.url), target);
    return route.type !== 'style' && route.url === url;
  }
  const endings = ['', '.js', '.ts', '.jsx', '.tsx', '.mjs', '.json'];
  return !endings.some((ending) => fs.existsSync(file + ending));
}

/** @param {string} root @param {string} specifier */
function isDependency(root, specifier) {
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  const text = fs.readFileSync(path.join(root, 'package.json'), 'utf8').replace(/^\uFEFF/, '');
  const { dependencies, devDependencies } = JSON.parse(text);
  return name in { ...dependencies, ...devDependencies };
}

/** Whether the page's import map names it. @param {string} root @param {string} specifier */
function isMapped(root, specifier) {
  const html = fs.readFileSync(path.join(root, 'index.html'), 'utf8');
  const maps = html.matchAll(/<script[^>]*type=["']?importmap[^>]*>(.*?)<\/script/gis);
  return [...maps]
    .flatMap(([, json]) => Object.keys(JSON.parse(json).imports ?? {}))
    .some((key) => key === specifier || (key.endsWith('/') && specifier.startsWith(key)));
}

/**
 * @param {import('vite').ResolvedConfig} config
 * @param {Entry[]} group
 * @param {Map<string, Entry>} byFile
 * @param {Settings} settings
 * @param {Awaited<ReturnType<typeof packTables>>} packed
 */
async function bundle(config, group, byFile, settings, packed) {
  const { jsx, define, inject } = settings;
  const isClassic = group[0].type === 'classic';
  // Authored sources were written for a bundler. The rest was made by one.
  const exact = group[0].bundle ? undefined : exactOptions(config);
  const result = await build({
    root: config.root,
    configFile: config.configFile,
    configLoader: config.inlineConfig.configLoader,
    base: './',
    logLevel: 'error',
    bundlesRoutes: true,
    define: exact ? undefined : define,
    oxc: jsx && { jsx, decorator: DECORATORS },
    plugins: [
      ...(config.inlineConfig.plugins ?? []),
      loadPacked(packed),
      !exact && loadJoinedStyles(config.root, byFile, settings),
      !exact && settings.angular && angularSources(config.root),
      !exact && authoredSources(config.root, settings),
      exact && (await usedPartsOfPackages(config.root)),
      exact && leaveToRunTime(config.root, byFile),
      keepRoutesApart(config.root, group, byFile),
      exact &&
        importThroughRoutes(
          config,
          group.map(({ file }) => file),
          byFile,
        ),
      exact && keepMeaning(config, isClassic),
      exact && jsxAsDeployed(config.root),
      jsx && jsxInPlainScripts(config.root, jsx),
    ],
    build: {
      write: false,
      outDir: config.build.outDir,
      modulePreload: false,
      copyPublicDir: false,
      reportCompressedSize: false,
      sourcemap: config.build.sourcemap,
      rolldownOptions: {
        ...exact,
        input: Object.fromEntries(group.map(({ file }, index) => [`route-${index}`, file])),
        preserveEntrySignatures: isClassic && !group[0].global ? false : 'strict',
        transform: { inject: exact ? undefined : inject },
        output: {
          ...exact?.output,
          name: group[0].global,
          format: isClassic ? 'iife' : 'es',
          entryFileNames: ({ name }) => group[Number(name.slice('route-'.length))].url,
          // With a hash in its name, an edit of one chunk would change every file that loads it.
          chunkFileNames: `${group[0].url.replace(/\.m?js$/, '')}.[name].js`,
        },
      },
    },
  }).catch((error) => {
    // The outer build heads the report itself, so only the causes are passed on.
    throw error.errors ? new Error(error.errors.map(({ message }) => message).join('\n')) : error;
  });
  return [result].flat().flatMap((built) => ('output' in built ? built.output : []));
}

/**
 * Leaves imports of other module routes to the browser, which loads each once, from its own URL.
 * @param {string} root
 * @param {Entry[]} group
 * @param {Map<string, Entry>} byFile
 * @returns {import('vite').Plugin}
 */
function keepRoutesApart(root, group, byFile) {
  return {
    name: 'site:routes',
    enforce: 'pre',
    async resolveId(specifier, importer) {
      if (!importer || specifier.startsWith('\0') || group[0].type === 'classic') return null;
      if (!/^[./]/.test(specifier)) {
        return isMapped(root, specifier) ? { id: specifier, external: true } : null;
      }
      const resolved = await this.resolve(specifier, importer);
      const route = resolved && byFile.get(normalizePath(resolved.id));
      if (route?.type === 'module') return { id: EXTERNAL + route.url, external: true };
      // What the site serves from public/ or under an absolute URL is the browser's to load too.
      const isServed = !resolved && (specifier.startsWith('/') || byFile.has(importer));
      if (!isServed) return resolved;
      const from = path.posix.dirname(byFile.get(importer)?.url ?? '');
      const id = specifier.startsWith('/')
        ? specifier
        : EXTERNAL + path.posix.join(from, specifier);
      return { id, external: 'absolute' };
    },
    renderChunk(code, { fileName }) {
      if (!code.includes(EXTERNAL)) return null;
      const up = '../'.repeat(fileName.split('/').length - 1) || './';
      return { code: code.replaceAll(EXTERNAL, up), map: null };
    },
  };
}

/**
 * Keeps each `import()` that names neither a package nor a part of this bundle.
 * @param {string} root
 * @param {Map<string, Entry>} byFile
 * @returns {import('vite').Plugin}
 */
function leaveToRunTime(root, byFile) {
  return {
    name: 'site:run-time',
    enforce: 'pre',
    async resolveId(specifier, importer, { kind }) {
      if (kind !== 'dynamic-import' || !importer || !isOwnFile(root, importer)) return null;
      if (VITE_QUERY.test(specifier) || specifier.startsWith('virtual:')) return null;
      const asWritten = { id: specifier, external: true };
      if (ABSOLUTE_URL.test(specifier)) return asWritten;
      const [, target, query] = /^([^?#]*)(.*)$/s.exec(specifier) ?? [];
      const file = path.posix.join(path.posix.dirname(importer), target);
      const isRelative = specifier.startsWith('.');
      if (!isRelative || !byFile.has(file)) {
        const resolved = await this.resolve(specifier, importer);
        // Vite would put an empty module in the place of one of Node's.
        if (resolved && !resolved.id.includes('__vite-browser-external')) return resolved;
      }
      if (!isRelative) return isDependency(root, specifier) ? null : asWritten;
      // The folders in src/ are those of the site.
      const from = byFile.get(importer)?.url ?? path.posix.relative(`${root}/src`, importer);
      const url = byFile.get(file)?.url ?? path.posix.join(path.posix.dirname(from), target);
      return { id: EXTERNAL + url + query, external: true };
    },
  };
}

/**
 * @param {string} root
 * @param {Settings['jsx']} jsx
 * @returns {import('vite').Plugin}
 */
function jsxInPlainScripts(root, jsx) {
  return {
    name: 'site:jsx',
    enforce: 'pre',
    transform: {
      filter: { id: /\.js$/, code: /<\/|\/>|^\s*@\w/m },
      handler: (code, id) =>
        id.startsWith(`${root}/src/`)
          ? transformWithOxc(code, id, { lang: 'jsx', jsx, decorator: DECORATORS })
          : null,
    },
  };
}
