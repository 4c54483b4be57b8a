// Turns index.html, whose tags point into src/, into the page that is served.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

/**
 * @typedef {object} Route
 * @property {string} source
 * @property {'classic' | 'module' | 'style'} type
 * @property {boolean} [bundle] Bundle it, whatever it imports.
 * @property {string} [global] The variable that a classic script leaves its exports in.
 */

// Comments and the text of scripts match too, so that what looks like a tag in them is passed over.
const ATTRIBUTES = String.raw`(?:"[^"]*"|'[^']*'|[^'">])*`;
const TAG = new RegExp(
  String.raw`<!--.*?-->|<script\b${ATTRIBUTES}>.*?</script\s*>|<link\b${ATTRIBUTES}>`,
  'gis',
);
const SOURCE_LINK = /^(<[^>]*?)\s(src|href)=(["']?)(\/|\.\/|)(src\/[^"'?#\s>]+)([^"'\s>]*)\3/i;
/** The page asks for a copy of the file, under its URL with this ending: `.gz`, say. */
const ENDING = /\sdata-ending="([^"]*)"/;
const INLINE = /\sdata-inline(?:="([^"]*)")?/;

/** @param {string} tag */
function sourceLinkOf(tag) {
  const match = tag.startsWith('<!--') ? null : SOURCE_LINK.exec(tag);
  if (!match) return undefined;
  const [whole, before, attribute, , prefix, source, query] = match;
  const after = tag.slice(whole.length);
  return { before, attribute, prefix, source: decodeURIComponent(source), query, after };
}

/**
 * The listed routes, and one more for each script or style that only the page names.
 * @param {string} root
 * @param {string} html
 * @param {Record<string, Route>} listed
 */
export function routesOfPage(root, html, listed) {
  const routes = { ...listed };
  const sources = new Set(Object.values(listed).map(({ source }) => source));
  for (const [tag] of html.matchAll(TAG)) {
    const source = sourceLinkOf(tag)?.source;
    if (!source || sources.has(source) || !/\.([cm]?[jt]sx?|css)$/.test(source)) continue;
    if (!fs.existsSync(path.join(root, source))) continue;
    const scriptType = /^<[^>]*(type=["']?module|modulepreload)/i.test(tag) ? 'module' : 'classic';
    const url = source.slice('src/'.length).replace(/\.([cm]?ts|[jt]sx)$/, '.js');
    routes[url] = { source, type: source.endsWith('.css') ? 'style' : scriptType };
  }
  return routes;
}

/**
 * @param {string} html
 * @param {{ base: string, page: string, routes: Record<string, Route> }} siteMap
 * @param {Map<string, string | Uint8Array>} files
 */
export function renderPage(html, { base, page, routes }, files) {
  const urls = new Map(Object.entries(routes).map(([url, { source }]) => [source, url]));
  /** @type {[string, string][]} */
  const policyHashes = [];
  /** @type {string[]} */
  const inlined = [];
  const rendered = html.replace(TAG, (tag) => {
    const link = sourceLinkOf(tag);
    const url = link && urls.get(link.source);
    if (!link || !url) return tag;
    const rest = link.before + link.after;
    const inline = INLINE.exec(rest);
    if (inline) {
      const text = inlineText(Buffer.from(files.get(url) ?? '').toString(), routes[url].type);
      for (const old of inline[1]?.split(' ') ?? []) policyHashes.push([old, hashLike(old, text)]);
      inlined.push(url);
      return inlineTag(rest.replace(INLINE, ''), text);
    }
    const relative = link.prefix + path.posix.relative(path.posix.dirname(`/${page}`), `/${url}`);
    const served = (link.prefix === '/' ? base + url : relative).split('/').map(encodeSegment);
    const address = served.join('/') + (ENDING.exec(rest)?.[1] ?? '') + link.query;
    return `${link.before} ${link.attribute}="${address}"${link.after}`.replace(ENDING, '');
  });
  // A Content-Security-Policy that allowed an inline block by its hash must allow the new text.
  const text = policyHashes.reduce((html, [old, now]) => html.replaceAll(old, now), rendered);
  return { text, inlined };
}

/**
 * By source, the URL of each stylesheet that the page loads with a link.
 * @param {string} html
 * @param {Record<string, Route>} routes
 */
export function linkedStyles(html, routes) {
  const tags = [...html.matchAll(TAG)].map(([tag]) => tag);
  const linked = tags.filter((tag) => !INLINE.test(tag) && !ENDING.test(tag));
  const sources = new Set(linked.map((tag) => sourceLinkOf(tag)?.source));
  const styles = Object.entries(routes).filter(
    ([url, { source, type }]) => type === 'style' && sources.has(source) && url === encodeURI(url),
  );
  return new Map(styles.map(([url, { source }]) => [source, url]));
}

/** @param {string} segment */
function encodeSegment(segment) {
  return segment.replace(/[%?#"&]/g, encodeURIComponent);
}

/** @param {string} text @param {Route['type']} type */
function inlineText(text, type) {
  const plain = text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  if (type === 'style') return plain.replace(/<\/(style)/gi, '<\\/$1');
  const closed = plain.replace(/<\/(script)/gi, '<\\/$1');
  // "<!--" and then "<script" would make the HTML parser pass over the closing tag.
  return closed.replace(/<!--(?=(?:(?!-->).)*?<script[\s/>])/gis, '\\x3C!--');
}

/** @param {string} tag The tag without its link. @param {string} text */
function inlineTag(tag, text) {
  if (/^<script/i.test(tag)) return tag.replace(/\s*<\/script\s*>$/i, () => `${text}</script>`);
  // A second `rel` is the donor's own: single-file builds leave one on their styles.
  const attributes = tag
    .slice('<link'.length)
    .replace(/\srel=["']?stylesheet["']?/i, '')
    .replace(/\s*\/?>$/, '');
  return `<style${attributes}>${text}</style>`;
}

/** @param {string} model A hash such as `sha256-…`. @param {string} text */
function hashLike(model, text) {
  const algorithm = model.split('-')[0];
  return `${algorithm}-${createHash(algorithm).update(text).digest('base64')}`;
}

/** @param {string} url */
export function lookupMime(url) {
  if (/\.html?$/.test(url)) return 'text/html; charset=utf-8';
  if (url.endsWith('.css')) return 'text/css; charset=utf-8';
  if (url.endsWith('.svg')) return 'image/svg+xml';
  const isScript = /\.[cm]?js$/.test(url);
  return isScript ? 'text/javascript; charset=utf-8' : 'application/octet-stream';
}
