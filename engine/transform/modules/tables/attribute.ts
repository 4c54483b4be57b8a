// Tells a table's library modules from the app's own.
import path from 'node:path';
import type { ParsedSource } from '../../../code/parse.ts';
import { packageFinder } from '../../../packages/identify/scan.ts';
import type { Signature } from '../../../packages/identify/signature-file.ts';
import type { Origin } from '../file-namer.ts';
import { type Origins, originOf } from '../origins.ts';
import { type TableEntry, findTables } from './find.ts';
import { loadedBy } from './links.ts';
import type { TableModule } from './model.ts';

const PACKAGE_NAME = /^(@[a-z\d][\w.-]*\/)?[a-z\d][\w-]*$/;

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
  return (
    !!body &&
    !/\b(module|exports)\b|require\.[sv]\(/.test(
      body.source.text.replaceAll('require.r(exports)', ''),
    )
  );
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
    const isEntry = !asked.has(module) && offersNothing(module);
    module.origin =
      PACKAGE_NAME.test(specifier) && specifier !== id
        ? { packageName: specifier, path: 'index' }
        : { packageName: isEntry ? undefined : module.origin.packageName, path: stem };
  }
  // A library never asks for the app, so all that it asks for is a library too.
  const libraries = modules.filter(({ origin }) => origin.packageName);
  for (const library of libraries) {
    for (const target of targetsOf(library)) {
      if (target.origin.packageName || isKnown.has(target)) continue;
      target.origin = { ...target.origin, packageName: library.origin.packageName };
      libraries.push(target);
    }
  }
  for (const module of modules) {
    const isLoader =
      module.bundler === 'turbopack' && module.body && loadedBy(module.body.source) !== undefined;
    if (isLoader) module.origin = { packageName: 'turbopack', path: 'load-chunks' };
  }
}
