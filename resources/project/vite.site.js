// Builds the app so that it answers at the URLs that it was deployed with.
//
// site.json lists those URLs, each with the source file behind it. A script that imports nothing
// but other such URLs is copied as it is. Any other is bundled with what it imports.
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { normalizePath } from 'vite';
import { answerAsHost, filesForDisk, nameByUrl } from './vite.site-host.js';
import { linkedStyles, lookupMime, renderPage, routesOfPage } from './vite.site-page.js';
import { buildRoutes } from './vite.site-routes.js';

const EMPTY_ENTRY = '\0site:empty';
const NO_PART_OF_APP = /^(\.lab|\.git|asl|dist|node_modules)(\/|$)|^[^/]+\.md$/;
const SETTLE_MS = 30;

/** @param {string} root */
function readSiteMap(root) {
  const text = fs.readFileSync(path.join(root, 'site.json'), 'utf8');
  return { base: '/', page: 'index.html', routes: {}, ...JSON.parse(text.replace(/^\uFEFF/, '')) };
}

/**
 * @param {import('vite').ResolvedConfig} config
 * @returns {Promise<Map<string, string | Uint8Array>>} The site's own files by URL path.
 */
async function buildSite(config) {
  const siteMap = readSiteMap(config.root);
  const html = fs.readFileSync(path.join(config.root, 'index.html'), 'utf8');
  const routes = routesOfPage(config.root, html, siteMap.routes);
  const files = await buildRoutes(config, routes, siteMap.build);
  const page = renderPage(html, { ...siteMap, routes }, files);
  if (!config.build.sourcemap) for (const url of page.inlined) files.delete(url);
  files.set(siteMap.page, page.text);
  const hasOwnIndex = fs.existsSync(path.join(config.publicDir, 'index.html'));
  if (!hasOwnIndex && !siteMap.page.includes('/')) files.set('index.html', page.text);
  return files;
}

/** @returns {import('vite').Plugin} */
export function site() {
  /** @type {import('vite').ResolvedConfig} */
  let config;
  return {
    name: 'site',
    // The builds that bundle a route read the same config, for its plugins and aliases.
    apply: (userConfig) => !('bundlesRoutes' in userConfig),
    config: ({ root = '.' }) => ({
      base: readSiteMap(root).base,
      optimizeDeps: { noDiscovery: true },
      build: { rolldownOptions: { input: EMPTY_ENTRY } },
    }),
    configResolved(resolved) {
      config = resolved;
    },
    resolveId: (id) => (id === EMPTY_ENTRY ? id : null),
    load: (id) => (id === EMPTY_ENTRY ? 'globalThis.site;' : null),
    async generateBundle(_options, bundle) {
      for (const name of Object.keys(bundle)) delete bundle[name];
      const files = await buildSite(config);
      const siteMap = readSiteMap(config.root);
      for (const [fileName, source] of filesForDisk(files, config.publicDir, siteMap)) {
        this.emitFile({ type: 'asset', fileName, source });
      }
    },
    writeBundle({ dir = config.build.outDir }) {
      const left = nameByUrl(dir, readSiteMap(config.root));
      if (left.length === 0) return;
      this.warn(
        `This disk cannot hold ${left.join(', ')}. Give your host the rules in _redirects.`,
      );
    },
    configurePreviewServer({ middlewares }) {
      const outDir = path.resolve(config.root, config.build.outDir);
      middlewares.use(answerAsHost(() => readSiteMap(config.root), outDir));
    },
    configureServer: (server) => serveInDevelopment(server),
    // The page has none of Vite's modules, so what changes is for `refreshFor` to say.
    hotUpdate: () => [],
  };
}

/**
 * A linked stylesheet is swapped in place, which keeps the app's state. All else needs a reload.
 * @param {string[]} sources
 * @param {string} root
 * @returns {import('vite').HotPayload}
 */
function refreshFor(sources, root) {
  const html = fs.readFileSync(path.join(root, 'index.html'), 'utf8');
  const linked = linkedStyles(html, routesOfPage(root, html, readSiteMap(root).routes));
  if (!sources.every((source) => linked.has(source))) return { type: 'full-reload' };
  const updates = sources.map((source) => {
    const address = `/${linked.get(source)}`;
    const type = /** @type {const} */ ('css-update');
    return { type, path: address, acceptedPath: address, timestamp: Date.now() };
  });
  return { type: 'update', updates };
}

/**
 * Serves the same files as the build makes, and refreshes the page when a source changes.
 * @param {import('vite').ViteDevServer} server
 */
function serveInDevelopment(server) {
  const { base } = server.config;
  /** @type {ReturnType<typeof buildSite> | undefined} */
  let built;
  /** @type {Set<string>} */
  const changed = new Set();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  const { root, publicDir } = server.config;
  server.watcher.on('all', (_event, file) => {
    const source = normalizePath(path.relative(root, file));
    if (NO_PART_OF_APP.test(source)) return;
    changed.add(source);
    built = undefined;
    // An editor or a command often writes several files at once.
    clearTimeout(timer);
    timer = setTimeout(refresh, SETTLE_MS);
  });
  async function refresh() {
    const building = (built ??= buildSite(server.config));
    const error = await building.then(
      () => undefined,
      (/** @type {Error} */ thrown) => thrown,
    );
    if (built !== building) return;
    if (error) {
      server.config.logger.error(error.message);
      const err = { message: stripVTControlCharacters(error.message), stack: '' };
      return server.ws.send({ type: 'error', err });
    }
    server.ws.send(refreshFor([...changed], root));
    changed.clear();
  }
  server.middlewares.use(answerAsHost(() => readSiteMap(root), publicDir));
  server.middlewares.use(async (request, response, next) => {
    try {
      const pathname = decodeURIComponent(new URL(request.url ?? '/', 'http://site').pathname);
      const isRead = request.method === 'GET' || request.method === 'HEAD';
      if (!isRead || pathname.startsWith('/@back-end/')) return next();
      const url = pathname.slice(base.length).replace(/(^|\/)$/, '$1index.html');
      const files = await (built ??= buildSite(server.config));
      const isAppRoute = request.headers.accept?.includes('text/html') && !path.extname(url);
      const name = files.has(url) || !isAppRoute ? url : 'index.html';
      const content = files.get(name);
      if (content === undefined) return next();
      if (!response.hasHeader('content-type')) response.setHeader('content-type', lookupMime(name));
      const reloader = `<script type="module" src="${base}@vite/client"></script>`;
      response.end(/\.html?$/.test(name) ? `${content}${reloader}` : content);
    } catch (error) {
      next(error);
    }
  });
}
