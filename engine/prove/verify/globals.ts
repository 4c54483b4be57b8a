import { createRequire } from 'node:module';
import path from 'node:path';
import { unescape } from 'node:querystring';
import type Globals from 'globals';
import { MODULE_MAP_FILE, PACKED_GLOBALS } from '../../workspace/build/module-map.ts';
import { readSiteMap } from '../../workspace/build/site-map.ts';
import type { VerifyContext } from './context.ts';
import { type Script, analyseInlineScripts, isPage, readPage } from './scripts.ts';

const globals = createRequire(import.meta.url)('globals') as typeof Globals;

/** Globals of older browsers and other runtimes, which libraries probe for in ways of their own. */
const OTHER_HOSTS = /^(ActiveXObject|XDomainRequest|Bun|Deno|chrome|(webkit|moz)[A-Z]\w+)$/;

const PLATFORM = new Set([
  ...[
    globals.builtin,
    globals.browser,
    globals.worker,
    globals.sharedWorker,
    globals.serviceworker,
    globals.audioWorklet,
    globals.paintWorklet,
  ].flatMap((names) => Object.keys(names)),
  // The global object inherits these.
  ...Object.getOwnPropertyNames(Object.prototype),
]);

export function isPlatformGlobal(name: string): boolean {
  return PLATFORM.has(name) || OTHER_HOSTS.test(name);
}

export function isNodeGlobal(name: string): boolean {
  return Object.hasOwn(globals.node, name);
}

/** What `scripts` add to the page: published names, and the top level of the classic ones. */
export function declaredGlobals(
  scripts: readonly Script[],
  isClassic: (script: Script) => boolean,
): Set<string> {
  const names = new Set<string>();
  for (const script of scripts) {
    for (const name of script.facts?.published ?? []) names.add(name);
    if (isClassic(script)) for (const name of script.facts?.topLevel ?? []) names.add(name);
  }
  return names;
}

export async function candidateGlobals(context: VerifyContext): Promise<Set<string>> {
  const { candidateRoot } = context.workspace;
  const pages = (await context.candidateFiles()).filter(isPage);
  const scripts = [
    ...(await context.scripts()),
    ...(await context.ignoredScripts()),
    ...(await analyseInlineScripts(candidateRoot, pages, context.options)),
  ];
  const loaded = await listClassicScripts(candidateRoot, pages);
  const names = declaredGlobals(scripts, ({ file, inline }) => {
    if (inline) return inline === 'classic';
    // Files in public/ are served as they are, and other scripts may load them at any time.
    if (!loaded || file.startsWith('public/')) return file.includes('/') && file.endsWith('.js');
    return loaded.has(file);
  });
  const site = await readSiteMap({ candidateRoot }).catch(() => undefined);
  for (const route of Object.values(site?.routes ?? {})) if (route.global) names.add(route.global);
  if ((await context.candidateFiles()).includes(MODULE_MAP_FILE)) {
    for (const name of PACKED_GLOBALS) names.add(name);
  }
  // A rename can free a name such as `canvas`, and an element's id would hide that from the gate.
  for (const page of context.options.onlyNewUndefined ? [] : pages) {
    for (const id of (await readPage(path.join(candidateRoot, page))).elementIds) names.add(id);
  }
  return names;
}

/** Undefined where neither a page nor a site map says how scripts are loaded. */
async function listClassicScripts(root: string, pages: string[]): Promise<Set<string> | undefined> {
  // A damaged site map stops the build with its own message. Here the pages are enough.
  const site = await readSiteMap({ candidateRoot: root }).catch(() => undefined);
  if (!site && pages.length === 0) return undefined;
  const routes = Object.values(site?.routes ?? {});
  const files = new Set(
    routes.filter(({ type }) => type === 'classic').map(({ source }) => source),
  );
  for (const page of pages) {
    for (const url of (await readPage(path.join(root, page))).classicUrls) {
      const { pathname } = URL.parse(url, `http://site/${encodeURI(page)}`) ?? { pathname: '' };
      files.add(unescape(pathname.slice(1)));
    }
  }
  return files;
}
