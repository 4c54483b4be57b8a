// Packs the module tables of the site's scripts, and maps the result back to the project's files.
import fs from 'node:fs';
import { SourceMap } from 'node:module';
import path from 'node:path';
import { normalizePath, parseSync, transformWithOxc } from 'vite';
import { compileJsx } from './vite.site-jsx.js';
import { Packer } from './vite.site-tables.js';

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** @param {string} file */
function readText(file) {
  const isFile = fs.statSync(file, { throwIfNoEntry: false })?.isFile();
  if (!isFile) return undefined;
  const bytes = fs.readFileSync(file);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  return new TextDecoder(encoding).decode(bytes);
}

/** @param {string} root */
function readPackings(root) {
  try {
    const { modules } = JSON.parse(readText(path.join(root, 'site.modules.json')) ?? '');
    return Object.assign(Object.create(null), modules);
  } catch (error) {
    const advice = 'The module tables need it, so restore it from version control.';
    throw new Error(`site.modules.json is missing or damaged. ${advice}`, { cause: error });
  }
}

/** Authors write JSX in `.js` files too. @param {string} file @param {string} text */
function hidesJsx(file, text) {
  return /<\/|\/>/.test(text) && parseSync(file, text, { lang: 'js' }).errors.length > 0;
}

/**
 * @param {import('vite').ResolvedConfig} config
 * @param {import('./vite.site-routes.js').Settings['tables']} [settings]
 * @returns {Promise<Map<string, { code: string, map: object | null }>>} By each script that has one.
 */
export async function packTables({ root, resolve, build }, { jsx, alias: added = {} } = {}) {
  if (!fs.existsSync(path.join(root, 'src'))) return new Map();
  const scripts = fs
    .readdirSync(path.join(root, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.(m?js|jsx)$/.test(file))
    .map((file) => normalizePath(path.join(root, 'src', file)))
    .map((file) => ({ file, text: readText(file) ?? '' }))
    .filter(({ text }) => /\$module\(\s*["']src\//.test(text));
  if (scripts.length === 0) return new Map();

  /** @type {Map<string, { text: string, map?: SourceMap }>} */
  const sources = new Map();
  const packer = new Packer(readPackings(root), {
    read: (file) => (file.startsWith('../') ? undefined : readText(path.join(root, file))),
    async compile(file, text) {
      const isPlain = /\.[cm]?js$/.test(file);
      const id = normalizePath(path.join(root, file));
      const options = { jsx, ...(isPlain && { lang: 'jsx' }) };
      const compiled =
        isPlain && !(jsx && hidesJsx(id, text))
          ? { code: text }
          : ((await compileJsx(text, id)) ?? (await transformWithOxc(text, id, options)));
      sources.set(file, { text: compiled.code, map: compiled.map && new SourceMap(compiled.map) });
      return compiled.code;
    },
    unalias(specifier) {
      if (Object.hasOwn(added, specifier)) return `/${added[specifier]}`;
      const alias = resolve.alias.find(({ find }) => specifier.startsWith(`${find}/`));
      const target = alias && normalizePath(specifier.replace(alias.find, alias.replacement));
      return target?.startsWith(`${root}/`) ? target.slice(root.length) : (target ?? specifier);
    },
  });
  await packer.load(scripts.flatMap(({ text }) => Packer.filesIn(text)));
  return new Map(
    scripts.map(({ file, text }) => {
      const name = path.posix.relative(root, file);
      const segments = packer.pack(name, text);
      sources.set(name, { text });
      const code = segments.map((segment) => segment.text).join('');
      return [file, { code, map: build.sourcemap ? mapOf(root, segments, sources) : null }];
    }),
  );
}

/** @param {number} value */
function vlq(value) {
  let rest = value < 0 ? (-value << 1) | 1 : value << 1;
  let text = '';
  for (; rest > 31; rest >>>= 5) text += BASE64[(rest & 31) | 32];
  return text + BASE64[rest];
}

/** Gives the line and column of an offset. @param {string} text */
function positionsIn(text) {
  const starts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  return (/** @type {number} */ offset) => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return [low, offset - starts[low]];
  };
}

/**
 * Maps the start of each segment and of each line. Its sources are absolute paths.
 * @param {string} root
 * @param {import('./vite.site-tables.js').Segment[]} segments
 * @param {Map<string, { text: string, map?: SourceMap }>} sources
 */
function mapOf(root, segments, sources) {
  const files = [...new Set(segments.flatMap(({ file }) => file ?? []))];
  const readers = new Map(
    files.map((file, index) => {
      const { text = '', map } = sources.get(file) ?? {};
      return [file, { index, map, positionAt: positionsIn(text) }];
    }),
  );
  /** @type {string[][]} */
  const lines = [[]];
  let column = 0;
  let last = [0, 0, 0, 0];
  for (const { text, file = '', offset = 0 } of segments) {
    const reader = readers.get(file);
    let reached = offset;
    text.split('\n').forEach((line, index) => {
      if (index > 0) {
        lines.push([]);
        column = last[0] = 0;
      }
      const indent = line.search(/\S/);
      if (reader && indent >= 0) {
        const [row, cell] = reader.positionAt(reached + indent);
        const { originalLine = row, originalColumn = cell } =
          reader.map?.findEntry(row, cell) ?? {};
        const now = [column + indent, reader.index, originalLine, originalColumn];
        lines[lines.length - 1].push(now.map((value, at) => vlq(value - last[at])).join(''));
        last = now;
      }
      column += line.length;
      reached += line.length + 1;
    });
  }
  const mappings = lines.map((line) => line.join()).join(';');
  return { version: 3, names: [], sources: files.map((file) => `${root}/${file}`), mappings };
}

/**
 * The files for a script that needs no bundling once it is packed.
 * @param {import('vite').ResolvedConfig} config
 * @param {string} url
 * @param {{ code: string, map: any }} packed
 * @returns {[string, string][]}
 */
export function filesOfPacked({ root, build }, url, { code, map }) {
  if (!map) return [[url, code]];
  const folder = path.resolve(root, build.outDir, path.dirname(url));
  const sources = map.sources.map((/** @type {string} */ file) =>
    normalizePath(path.relative(folder, file)),
  );
  return [
    [url, code],
    [`${url}.map`, JSON.stringify({ ...map, sources })],
  ];
}

/** @param {Map<string, { code: string, map: any }>} packed @returns {import('vite').Plugin} */
export function loadPacked(packed) {
  return { name: 'site:tables', enforce: 'pre', load: (id) => packed.get(id) ?? null };
}
