// Gives the dev server the app's back end: the real one, or with `--mode recorded` the recording.
// `backEnd` in site.json says where the real one is. The variable BACK_END names another, or `none`.
import fs from 'node:fs';
import path from 'node:path';
import { unescape } from 'node:querystring';
import { buffer } from 'node:stream/consumers';
import { createHash } from 'node:crypto';
import { pathToFileURL } from 'node:url';

/**
 * @typedef {object} BackEnd
 * @property {string} origin Gets each request that the project has no file for.
 * @property {string[]} [others] Origins that the app calls by name, and that may refuse localhost.
 * @property {string[]} [pages] Paths below which a page is the server's, and no route of the app.
 */
/** @typedef {import('vite').Connect.NextHandleFunction} Middleware */
/** @typedef {import('node:http').IncomingMessage} Request */

/** A host's name follows, and then the path on that host. */
const PREFIX = '/@back-end/';
const SCRIPT = '/@back-end.js';
const RECORDING = '.lab/recording';
/** Vite would serve any other file of the project. This takes the place of its own list. */
const NOT_SERVED = [
  '.env',
  '.env.*',
  '*.{crt,pem,key,p12,pfx,cer,der}',
  '.npmrc',
  '.yarnrc.yml',
  '**/.{git,lab}/**',
];
const VITE_PATH = /^(@(vite|fs|id)\/|@react-refresh|node_modules\/|src\/|__open-in-editor)/;

/** @param {string} file */
function readJson(file) {
  return JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
}

/** @param {string} address @param {string} source */
function originOf(address, source) {
  if (/^https?:\/\//.test(address) && URL.canParse(address)) return new URL(address).origin;
  throw new Error(
    `${source} is “${address}”. Give an address that starts with http:// or https://.`,
  );
}

/** @param {Request} request */
function isForPage({ method, headers }) {
  return method === 'GET' && !!headers.accept?.includes('text/html');
}

/**
 * Runs in the page. Sends what the app asks of `hosts` to the dev server.
 * @param {string[]} hosts
 * @param {string} prefix
 */
function reroute(hosts, prefix) {
  /** @param {string | URL} address */
  const local = (address) => {
    const { host, pathname, search, href } = new URL(address, document.baseURI);
    const isBackEnd = hosts.includes(host) && host !== location.host;
    return isBackEnd ? prefix + host + pathname + search : href;
  };
  const realFetch = fetch;
  window.fetch = async (input, init) => {
    const request = new Request(input, init);
    const url = local(request.url);
    if (!url.startsWith(prefix)) return realFetch(request);
    const { method, headers, signal } = request;
    const body = /^(GET|HEAD)$/.test(method) ? undefined : await request.arrayBuffer();
    return realFetch(url, { method, headers, signal, body });
  };
  XMLHttpRequest.prototype.open = new Proxy(XMLHttpRequest.prototype.open, {
    apply: (open, self, [method, url, ...rest]) =>
      Reflect.apply(open, self, [method, local(url), ...rest]),
  });
}

/**
 * Has each page run `script` and the rerouting before its own scripts.
 * @param {string[]} hosts
 * @returns {Middleware}
 */
function preparePages(hosts, script = '') {
  return (request, response, next) => {
    if (request.url === SCRIPT) {
      response.writeHead(200, { 'content-type': 'text/javascript; charset=utf-8' });
      return response.end(`${script}\n(${reroute})(${JSON.stringify(hosts)}, '${PREFIX}');`);
    }
    if (!isForPage(request)) return next();
    const end = response.end.bind(response);
    response.end = (content, ...rest) => {
      const isHtml = String(response.getHeader('content-type')).includes('html');
      if (typeof content !== 'string' || !isHtml || response.headersSent)
        return end(content, ...rest);
      const tag = `<script src="${SCRIPT}"></script>`;
      return end(content.replace(/<script\b|$/i, `${tag}$&`), ...rest);
    };
    next();
  };
}

/**
 * @param {string} target
 * @returns {import('vite').ProxyOptions}
 */
function proxyTo(target, appOrigin = target) {
  /** @param {import('node:http').ClientRequest} sent @param {Request} request */
  const asIfFromApp = (sent, { headers }) => {
    for (const name of ['origin', 'referer']) {
      const value = String(headers[name]);
      // Another site's request keeps its origin, so that the server can still refuse it.
      if (!URL.canParse(value) || new URL(value).host !== headers.host) continue;
      sent.setHeader(name, appOrigin + value.slice(new URL(value).origin.length));
    }
  };
  return {
    target,
    ws: true,
    changeOrigin: true,
    cookieDomainRewrite: '',
    configure(proxy) {
      proxy.on('proxyReq', asIfFromApp).on('proxyReqWs', asIfFromApp);
      proxy.on('proxyRes', ({ headers }) => {
        if (!headers.location?.startsWith(`${appOrigin}/`)) return;
        headers.location = headers.location.slice(appOrigin.length).replace(/^\/+/, '/');
      });
    },
  };
}

/**
 * @param {string} root
 * @param {{ base?: string, routes?: object, backEnd?: BackEnd }} siteMap
 */
function realBackEnd(root, { base = '/', routes = {}, backEnd }) {
  if (process.env.BACK_END === 'none') return undefined;
  const deployed = backEnd && originOf(backEnd.origin, 'site.json: backEnd.origin');
  const origin = process.env.BACK_END ? originOf(process.env.BACK_END, 'BACK_END') : deployed;
  if (!origin) return undefined;
  const others = (backEnd?.others ?? []).map((one) => originOf(one, 'site.json: backEnd.others'));
  const targets = new Map(others.map((one) => [new URL(one).host, one]));
  const appHost = new URL(deployed ?? origin).host;
  targets.set(appHost, origin);

  /** @param {Request} request */
  const isProjects = ({ url = '', headers }) => {
    if (headers['sec-websocket-protocol']?.startsWith('vite-')) return true;
    if (!url.startsWith(base)) return url.startsWith('/@');
    const name = unescape(url.slice(base.length).replace(/\?.*/s, ''));
    const file = path.join(root, 'public', name);
    const isPublic = fs.existsSync(file) && fs.statSync(file).isFile();
    // The deployed script must not stand in for a source that was deleted.
    return isPublic || VITE_PATH.test(name) || Object.hasOwn(routes, name);
  };
  /** @type {Record<string, import('vite').ProxyOptions>} */
  const proxy = {};
  for (const [host, target] of targets) {
    const rewrite = (/** @type {string} */ url) => url.slice(PREFIX.length + host.length);
    proxy[`${PREFIX}${host}/`] = { ...proxyTo(target, origin), rewrite };
  }
  proxy['^/'] = {
    ...proxyTo(origin),
    bypass: (request) => (isProjects(request) ? request.url : undefined),
  };
  /** @type {Middleware} */
  const markServerPages = (request, _response, next) => {
    const isServers = backEnd?.pages?.some((start) => request.url?.startsWith(start));
    if (isServers && !isProjects(request)) request.url = PREFIX + appHost + request.url;
    next();
  };
  return {
    proxy,
    notice: `Requests go to the real back end, ${[origin, ...others].join(', ')}. What you do there is real.`,
    before: [preparePages([...targets.keys()]), markServerPages],
    after: [],
  };
}

/** @param {string} root */
async function recordedBackEnd(root) {
  const folder = path.resolve(root, RECORDING);
  if (!fs.existsSync(path.join(folder, 'index.json'))) {
    throw new Error(
      `There is no recording in ${RECORDING}/. It stays out of git: copy it from where the app was taken in.`,
    );
  }
  const recording = readJson(path.join(folder, 'index.json'));
  const player = path.join(folder, 'player.js');
  await import(pathToFileURL(player).href);
  const { Replay, pageStateScript } = globalThis[Symbol.for('recording.player')];
  const replay = new Replay(recording);
  const appHost = new URL(recording.origin).host;
  const hosts = [...new Set([appHost, ...recording.answers.map(({ url }) => new URL(url).host)])];

  /** @param {string} location @param {string} from */
  const within = (location, from) => {
    const { host, pathname, search, hash } = new URL(location, from);
    return (host === appHost ? '' : PREFIX + host) + pathname + search + hash;
  };
  /** @type {Middleware} */
  const play = async (request, response, next) => {
    try {
      const { method, headers, url: asked = '/' } = request;
      const url = `http://${asked.startsWith(PREFIX) ? asked.slice(PREFIX.length) : appHost + asked}`;
      const body = await buffer(request);
      const bodyHash =
        body.length > 0 ? `sha256:${createHash('sha256').update(body).digest('hex')}` : '';
      const chosen = replay.choose({ method, url, headers, body, bodyHash });
      if (!chosen) {
        const isNew = (line) => !headers.cookie?.includes(line.replace(/=.*/, '='));
        if (isForPage(request)) response.setHeader('set-cookie', recording.cookies.filter(isNew));
        return next();
      }
      const { answer } = chosen;
      const sent = {
        ...answer.headers,
        'cache-control': 'no-store',
        'set-cookie': answer.cookies ?? [],
      };
      if (sent.location && answer.status >= 300) sent.location = within(sent.location, url);
      const content = answer.body && fs.readFileSync(path.join(folder, 'bodies', answer.body));
      response.writeHead(answer.status, sent).end(content && chosen.fit(content));
    } catch (error) {
      next(error);
    }
  };
  /** @type {Middleware} */
  const refuse = ({ method, originalUrl = '' }, response) => {
    console.warn(`The recording has no answer for ${method} ${originalUrl.replace(/\?.*/s, '')}`);
    response.writeHead(404).end();
  };
  const script = [
    pageStateScript(recording),
    fs.readFileSync(player, 'utf8'),
    "globalThis[Symbol.for('recording.player')].playInPage();",
  ];
  return {
    proxy: undefined,
    notice: `Requests are answered from ${RECORDING}/. Any password signs in.`,
    before: [preparePages(hosts, script.join('\n')), play],
    after: [refuse],
  };
}

/** @returns {import('vite').Plugin} */
export function backEnd() {
  /** @type {ReturnType<typeof realBackEnd> | Awaited<ReturnType<typeof recordedBackEnd>>} */
  let chosen;
  return {
    name: 'site:back-end',
    apply: (_config, { command, isPreview }) => command === 'serve' && !isPreview,
    async config({ root = '.' }, { mode }) {
      chosen =
        mode === 'recorded'
          ? await recordedBackEnd(root)
          : realBackEnd(root, readJson(path.join(root, 'site.json')));
      return chosen && { server: { proxy: chosen.proxy, fs: { deny: NOT_SERVED } } };
    },
    configureServer({ middlewares, config }) {
      if (!chosen) return undefined;
      const { notice, before, after } = chosen;
      config.logger.info(notice);
      for (const middleware of before) middlewares.use(middleware);
      return () => after.forEach((middleware) => middlewares.use(middleware));
    },
  };
}
