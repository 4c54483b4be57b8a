// Tells a table's library modules from the app's own.
import path from 'node:path';
import type { ParsedSource } from '../../../code/parse.ts';
import type { Node } from '../../../code/walk.ts';
import { packageFinder } from '../../../packages/identify/scan.ts';
import type { Signature } from '../../../packages/identify/signature-file.ts';
import { UNNAMED_LIBRARY } from '../../../protocol/vendor.ts';
import type { Origin } from '../file-namer.ts';
import { type Origins, originOf } from '../origins.ts';
import { freeUses } from './extract.ts';
import { type TableEntry, findTables } from './find.ts';
import { loadedBy, passedOnBy } from './links.ts';
import type { TableModule } from './model.ts';

const PACKAGE_NAME = /^(@[a-z\d][\w.-]*\/)?[a-z\d][\w-]*$/;

const LARGEST_FORWARDER = 700;

const ELEMENT = /react\.(transitional\.)?element/;

/** React's entry points share much of their code, and differ in what they export. */
const BY_EXPORTS = [
  { packageName: 'react', path: 'jsx-runtime', marks: [ELEMENT, /exports\.jsxs\s*=/] },
  { packageName: 'react', path: 'index', marks: [ELEMENT, /exports\.createElement\s*=/] },
  { packageName: 'react-dom', path: 'index', marks: [/exports\.createPortal\s*=/] },
];

/** By id, what the source map says. */
function mappedOrigins(origins: Origins | undefined): Map<string, Origin | undefined> {
  const entries = origins ? findTables(origins.donor).flatMap((table) => table.entries) : [];
  const byId = new Map<string, Origin | undefined>();
  for (const { ids, holder } of entries) {
    const id = String(ids[0]);
    // Two tables may use one id for different modules.
    byId.set(id, byId.has(id) ? undefined : origins?.inDonor(holder));
  }
  return byId;
}

/** Development builds have paths for ids, and AMD, SystemJS and Cocos have names. */
function originOfId(id: string): Origin | undefined {
  const name = id.replace(/^chunks:\/\/\/(_virtual\/)?/, '');
  const isPath = /\.\w{2,4}$/.test(name) && (name.includes('/') || name !== id);
  return isPath ? originOf({ name, sourceRoot: '', content: null, isIgnored: false }) : undefined;
}

/** Gives what a script says of each of its entries. A signature alone gives no path. */
export function originFinder(
  source: ParsedSource,
  origins: Origins | undefined,
  signatures?: readonly Signature[],
): (entry: TableEntry) => Origin {
  const mapped = mappedOrigins(origins);
  let packageOf: ReturnType<typeof packageFinder> | undefined;
  return ({ ids, holder }) => {
    const id = String(ids[0]);
    const known = mapped.get(id) ?? originOfId(id);
    return known ?? { packageName: (packageOf ??= packageFinder(source, signatures))(holder) };
  };
}

function targetsOf({ links, neighbours, specifiers }: TableModule): TableModule[] {
  const ids = [...links.map(({ id }) => String(id)), ...specifiers.keys()];
  return ids.flatMap((id) => neighbours.get(id) ?? []);
}

/** It sets no exports. With no module asking for it, it is the app, with libraries joined into it. */
function offersNothing({ body }: TableModule): boolean {
  if (!body) return false;
  const { source } = body;
  const isOnlyFlagged = ({ start }: Node): boolean => source.text.endsWith('require.r(', start);
  const uses = [...freeUses(source, 'module'), ...freeUses(source, 'exports')];
  return uses.every(isOnlyFlagged) && !/\brequire\.[sv]\(/.test(source.text);
}

/** `module.exports = require(12)`, which is how a package's main file picks its build. */
function forwardedBy(module: TableModule): TableModule | undefined {
  const { body, links, neighbours } = module;
  const last = links.at(-1);
  const isShort = !!body && body.source.text.length < LARGEST_FORWARDER;
  const forwards =
    isShort && last && /module\.exports\s*=\s*$/.test(body.source.text.slice(0, last.node.start));
  return forwards ? neighbours.get(String(last.id)) : undefined;
}

/** A module that only passes on a library's is that library's main file. */
function followForwarders(modules: readonly TableModule[]): void {
  for (const module of modules) {
    const target = forwardedBy(module);
    if (!target) continue;
    const code = target.body?.source.text ?? '';
    const known = BY_EXPORTS.find(({ marks }) => marks.every((mark) => mark.test(code)));
    if (known) target.origin = { packageName: known.packageName, path: `${known.path}.production` };
    const { packageName } = target.origin;
    if (packageName) module.origin = { packageName, path: known?.path ?? module.origin.path };
  }
}

/** The one module of a package that the app asks for is its main file. */
function nameMainFiles(modules: readonly TableModule[]): void {
  const used = new Set(modules.filter(({ origin }) => !origin.packageName).flatMap(targetsOf));
  for (const [name, all] of Map.groupBy(modules, ({ origin }) => origin.packageName)) {
    const [only, ...more] = all.filter((one) => used.has(one));
    const hasMain = all.some(({ origin }) => origin.path === 'index');
    if (
      name &&
      name !== UNNAMED_LIBRARY &&
      only &&
      !only.origin.path &&
      more.length === 0 &&
      !hasMain
    ) {
      only.origin = { packageName: name, path: 'index' };
    }
  }
}

/** A library never asks for the app, so all that it asks for is a library too. */
function spreadLibraries(modules: readonly TableModule[], guessed: ReadonlySet<TableModule>): void {
  const libraries = modules.filter(({ origin }) => origin.packageName);
  for (const library of libraries) {
    for (const target of targetsOf(library)) {
      if (target.origin.packageName || !guessed.has(target)) continue;
      target.origin = { ...target.origin, packageName: library.origin.packageName };
      libraries.push(target);
    }
  }
}

/** Whether the bundler itself compiled its imports and exports. */
function wasEsModule({ body, bundler }: TableModule): boolean {
  const text = body?.source.text ?? '';
  if (bundler === 'turbopack') return text.includes('require.s(');
  return bundler === 'webpack' && /\brequire\.(n\(|[dr]\(exports)/.test(text);
}

/** Babel, TypeScript or SWC made CommonJS of it before the bundler saw it. */
function wasCompiledBefore(module: TableModule): boolean {
  const flag = /defineProperty\(\s*exports,\s*.__esModule|exports\.__esModule\s*=/;
  return flag.test(module.body?.source.text ?? '') && !wasEsModule(module);
}

/**
 * In an app that was written as ES modules, CommonJS comes from packages. Data and assets are
 * CommonJS too, and so stay the app's, like whatever asks for one of its ES modules.
 */
function setCommonJsApart(own: readonly TableModule[]): void {
  const apps = new Set(own.filter((one) => wasEsModule(one) || one.ids.length === 0));
  const isData = ({ expression, links }: TableModule): boolean =>
    links.length === 0 &&
    !/=>|\bfunction\b|\bclass\b/.test(expression.slice(expression.indexOf('{')));
  for (let size = 0; size < apps.size;) {
    size = apps.size;
    for (const one of own.filter((module) => !wasCompiledBefore(module))) {
      if (targetsOf(one).some((target) => apps.has(target))) apps.add(one);
    }
  }
  // What only packages ask for is a package's, in whatever form.
  const asked = new Set(own.flatMap(targetsOf));
  const reached = new Set([...apps].filter((one) => !asked.has(one)));
  for (const one of reached)
    for (const target of targetsOf(one)) if (apps.has(target)) reached.add(target);
  for (const one of own.filter(wasCompiledBefore).flatMap(targetsOf))
    if (!reached.has(one)) apps.delete(one);
  const usedByApp = new Set([...apps].flatMap(targetsOf));
  for (const one of own) {
    if (apps.has(one) || (isData(one) && usedByApp.has(one))) continue;
    one.origin = { ...one.origin, packageName: UNNAMED_LIBRARY };
  }
}

/** Adds what the modules say of each other. Without any evidence, a module is the app's. */
export function attribute(modules: readonly TableModule[]): void {
  const asked = new Set(modules.flatMap(targetsOf));
  const called = new Map<TableModule | undefined, string>();
  for (const { specifiers, neighbours } of modules) {
    for (const [id, specifier] of specifiers) called.set(neighbours.get(id), specifier);
  }
  const isKnown = new Set(modules.filter(({ origin }) => origin.path));
  for (const module of modules.filter((one) => !isKnown.has(one))) {
    const [id] = module.ids;
    const specifier = called.get(module) ?? '';
    const isNamed =
      module.bundler === 'amd' ||
      (typeof id === 'string' && /^[a-z]{4,}/i.test(id) && module.bundler === 'browserify');
    const stem =
      path.posix.basename(specifier).replace(/^\.+$/, '') || (isNamed ? String(id) : undefined);
    // An ES module is not prebuilt, though one that was may have been joined into it.
    const holdsPrebuilt = module.origin.packageName === UNNAMED_LIBRARY && wasEsModule(module);
    const isOwn = holdsPrebuilt || (!asked.has(module) && offersNothing(module));
    module.origin =
      PACKAGE_NAME.test(specifier) && specifier !== id
        ? { packageName: specifier, path: 'index' }
        : { packageName: isOwn ? undefined : module.origin.packageName, path: stem };
  }
  const guessed = modules.filter((one) => !isKnown.has(one));
  followForwarders(guessed);
  spreadLibraries(modules, new Set(guessed));
  const isOfApp = ({ origin }: TableModule): boolean => !origin.packageName;
  if (modules.some((one) => isOfApp(one) && !asked.has(one) && wasEsModule(one))) {
    setCommonJsApart(guessed.filter(isOfApp));
  }
  followForwarders(guessed);
  nameMainFiles(modules);
  for (const module of modules) {
    const source = module.bundler === 'turbopack' ? module.body?.source : undefined;
    if (source && loadedBy(source) !== undefined) {
      module.origin = { packageName: 'turbopack', path: 'lazy/load-chunks' };
    } else if (source && passedOnBy(source) !== undefined) {
      module.origin = { packageName: 'turbopack', path: 'lazy/entry' };
    }
  }
}
