// Chunks were deployed to take shared code from one another, under short export names. A source
// imports it from the file that declares it, and this points such an import at the chunk again.
import fs from 'node:fs';
import path from 'node:path';
import { parseSync } from 'vite';
import { isOwnFile } from './vite.site-exact.js';

const SCRIPT = /\.([cm]?js|jsx)$/;

/** @param {string} file @param {string} code */
function recordOf(file, code = fs.readFileSync(file, 'utf8')) {
  return parseSync(file, code, { lang: 'jsx', sourceType: 'module' }).module;
}

/** @param {string} importer @param {{ value: string } | null} request */
function targetOf(importer, request) {
  const isRelative = request?.value.startsWith('.');
  return request && isRelative ? path.posix.join(path.posix.dirname(importer), request.value) : '';
}

/**
 * The files that are bundled into a route.
 * @param {string} route
 * @param {Map<string, unknown>} routes
 * @param {ReturnType<typeof listOffers>} offers
 */
function piecesOf(route, routes, offers) {
  const pieces = new Set([route]);
  for (const file of pieces) {
    const { staticImports, staticExports } = recordOf(file);
    for (const { moduleRequest } of [
      ...staticImports,
      ...staticExports.flatMap((one) => one.entries),
    ]) {
      const target = targetOf(file, moduleRequest);
      const isOthers = routes.has(target) || (offers.get(target)?.route ?? route) !== route;
      if (SCRIPT.test(target) && !isOthers && fs.existsSync(target)) pieces.add(target);
    }
  }
  return pieces;
}

/**
 * By file, the route that passes its exports on, and the name that each has there.
 * @param {string[]} group
 * @param {Map<string, unknown>} routes
 */
function listOffers(group, routes) {
  /** @type {Map<string, { route: string, names: Map<string | null, string | null> }>} */
  const offers = new Map();
  for (const route of group.filter((file) => SCRIPT.test(file))) {
    const entries = recordOf(route).staticExports.flatMap((one) => one.entries);
    for (const { moduleRequest, importName, exportName } of entries) {
      const file = targetOf(route, moduleRequest);
      if (!file || routes.has(file) || importName.kind !== 'Name') continue;
      const offer = offers.get(file) ?? { route, names: new Map() };
      if (offer.route === route) offer.names.set(importName.name, exportName.name);
      offers.set(file, offer);
    }
  }
  return offers;
}

/**
 * @param {import('vite').ResolvedConfig} config
 * @param {string[]} group The sources of the routes that are built together.
 * @param {Map<string, unknown>} routes All routes, by source.
 * @returns {import('vite').Plugin | undefined}
 */
export function importThroughRoutes(config, group, routes) {
  const offers = group.length > 1 ? listOffers(group, routes) : undefined;
  if (!offers?.size) return undefined;
  const owners = new Set([...offers.values()].map(({ route }) => route));
  const pieces = new Map([...owners].map((route) => [route, piecesOf(route, routes, offers)]));
  return {
    name: 'site:shared',
    enforce: 'pre',
    transform: {
      filter: { id: SCRIPT, code: 'import' },
      handler(code, id, { magicString: editor }) {
        if (!editor || !isOwnFile(config.root, id)) return null;
        for (const { moduleRequest, entries, start, end } of recordOf(id, code).staticImports) {
          const offer = offers.get(targetOf(id, moduleRequest));
          if (!offer || pieces.get(offer.route)?.has(id) || entries.length === 0) continue;
          const names = entries.map(({ importName }) => offer.names.get(importName.name));
          // With any other name, the bundler gives the file a chunk of its own.
          if (!names.every(Boolean)) continue;
          const list = entries.map(
            ({ localName }, at) => `${JSON.stringify(names[at])} as ${localName.value}`,
          );
          const from = `./${path.posix.relative(path.posix.dirname(id), offer.route)}`;
          editor.overwrite(
            start,
            end,
            `import { ${list.join(', ')} } from ${JSON.stringify(from)};`,
          );
        }
        if (!editor.hasChanged()) return null;
        const map = config.build.sourcemap ? editor.generateMap({ hires: 'boundary' }) : null;
        return { code: editor.toString(), map: map?.toString() ?? null };
      },
    },
  };
}
