// Does for the build and the servers what the app's host did. `hosting` in site.json says what.
import fs from 'node:fs';
import path from 'node:path';
import { unescape } from 'node:querystring';
import zlib from 'node:zlib';

/**
 * @typedef {object} Hosting
 * @property {Record<string, string>} [copies] By URL: the URL that it repeats, packed if it ends in .gz or .br.
 * @property {Record<string, string>} [storedAs] By URL: its name on a disk that cannot hold its own.
 * @property {{ path: string, values: Record<string, string> }[]} [headers]
 */
/** @typedef {{ base: string, routes: Record<string, { type: string }>, hosting?: Hosting }} SiteMap */

/** @param {Record<string, string> | undefined} table @param {string} key */
function lookUp(table, key) {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

/** @param {string} url @param {string | Uint8Array} content */
function packedFor(url, content) {
  if (/\.gz$/i.test(url)) return zlib.gzipSync(content);
  // The highest quality takes many seconds for each megabyte.
  const params = { [zlib.constants.BROTLI_PARAM_QUALITY]: 5 };
  return /\.br$/i.test(url) ? zlib.brotliCompressSync(content, { params }) : content;
}

/**
 * The built files and fresh copies of them, under names that any disk can hold.
 * @param {Map<string, string | Uint8Array>} files
 * @param {string} publicDir
 * @param {SiteMap} siteMap
 */
export function filesForDisk(files, publicDir, { hosting: { copies = {}, storedAs } = {} }) {
  /** @param {string} url */
  const nameOf = (url) => {
    const [, script = url, ending = ''] = /^(.*)(\.map)$/.exec(url) ?? [];
    return lookUp(storedAs, url) ?? (lookUp(storedAs, script) ?? script) + ending;
  };
  const named = new Map([...files].map(([url, content]) => [nameOf(url), packedFor(url, content)]));
  for (const [url, original] of Object.entries(copies)) {
    const file = inside(publicDir, nameOf(original));
    const content = files.get(original) ?? (fs.existsSync(file) && fs.readFileSync(file));
    if (content !== false) named.set(nameOf(url), packedFor(url, content));
  }
  return named;
}

/** @param {string} folder @param {string} name */
function inside(folder, name) {
  if (name.split(/[\\/]/).includes('..')) {
    throw new Error(`site.json: ${name} leads outside the project.`);
  }
  return path.join(folder, name);
}

/** @param {string} folder */
function keepsNamesApart(folder) {
  const probe = path.join(folder, '.probe-\u00e9');
  fs.writeFileSync(probe, '');
  const twins = ['.PROBE-\u00e9', '.probe-e\u0301'].map((name) => path.join(folder, name));
  const isExact = !twins.some((twin) => fs.existsSync(twin));
  fs.rmSync(probe);
  return isExact && process.platform !== 'win32';
}

/** @param {string} from @param {string} to */
function tryToMove(from, to) {
  if (fs.existsSync(to)) return false;
  try {
    fs.mkdirSync(path.dirname(to), { recursive: true });
    fs.renameSync(from, to);
    return true;
  } catch {
    // The name is too long, or a file stands where its folder would be.
    return false;
  }
}

/**
 * Gives each file its URL as its name, where this disk allows that. The rest get a rewrite rule in
 * `_redirects`, and are returned.
 * @param {string} outDir
 * @param {SiteMap} siteMap
 */
export function nameByUrl(outDir, { base, hosting: { storedAs = {} } = {} }) {
  const stored = Object.entries(storedAs).filter(([, name]) => fs.existsSync(inside(outDir, name)));
  const canMove = stored.length > 0 && keepsNamesApart(outDir);
  const left = stored.filter(
    ([url, name]) => !canMove || !tryToMove(inside(outDir, name), inside(outDir, url)),
  );
  /** @param {string} name */
  const address = (name) => (base + name).split('/').map(encodeURIComponent).join('/');
  const rules = left.map(([url, name]) => `${address(url)} ${address(name)} 200\n`).join('');
  const file = path.join(outDir, '_redirects');
  if (rules) fs.writeFileSync(file, rules + (fs.existsSync(file) ? fs.readFileSync(file) : ''));
  return left.map(([url]) => url);
}

/** @param {string} pattern @param {string} url */
function matches(pattern, url) {
  const parts = pattern.split('*').map((part) => part.replace(/[^\w/]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`).test(`/${url}`);
}

/**
 * Sets the host's headers, and points a request at the file in `folder` that answers it.
 * @param {() => SiteMap} readSiteMap
 * @param {string} folder
 * @returns {import('vite').Connect.NextHandleFunction}
 */
export function answerAsHost(readSiteMap, folder) {
  return (request, response, next) => {
    const { base, routes, hosting: { copies, storedAs, headers = [] } = {} } = readSiteMap();
    const { pathname, search } = new URL(`http://site${request.url}`);
    const asked = unescape(pathname).slice(base.length);
    const url = lookUp(copies, asked) ?? asked;
    if (Object.hasOwn(routes, url)) {
      const type = routes[url].type === 'style' ? 'css' : 'javascript';
      response.setHeader('content-type', `text/${type}; charset=utf-8`);
    }
    for (const { values } of headers.filter((rule) => matches(rule.path, asked))) {
      for (const [name, value] of Object.entries(values)) response.setHeader(name, value);
    }
    const stored = lookUp(storedAs, url);
    const name = stored && fs.existsSync(path.join(folder, stored)) ? stored : url;
    if (name !== asked)
      request.url = encodeURI(base + name).replace(/[?#]/g, encodeURIComponent) + search;
    next();
  };
}
