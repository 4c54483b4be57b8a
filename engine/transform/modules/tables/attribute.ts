// Tells a table's library modules from the app's own.
import path from 'node:path';
import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { propertyNameOf } from '../../../code/walk.ts';
import { packageFinder } from '../../../packages/identify/scan.ts';
import type { Origin } from '../file-namer.ts';
import { type Origins, originOf } from '../origins.ts';
import { type ModuleTable, type TableEntry, findTables, idOf } from './find.ts';

const PACKAGE_NAME = /^(@[a-z\d][\w.-]*\/)?[a-z\d][\w-]*$/;

interface Request {
  readonly id: string;
  readonly specifier?: string;
}

function requestsOf({ factory, requests }: TableEntry): Request[] {
  if (requests?.type === 'ObjectExpression') {
    return requests.properties.flatMap((item) => {
      const id = item.type === 'Property' ? idOf(item.value) : undefined;
      return id === undefined ? [] : [{ id, specifier: propertyNameOf(item) }];
    });
  }
  return (bindingOf(factory.params[2])?.references ?? []).flatMap(({ identifier }) => {
    const call = parentOf(identifier);
    const isCall = call?.type === 'CallExpression' && call.callee === identifier;
    const id = isCall ? idOf(call.arguments[0]) : undefined;
    return id === undefined ? [] : [{ id }];
  });
}

/** By id, what the source map says. */
function mappedOrigins(origins: Origins | undefined): Map<string, Origin | undefined> {
  const entries = origins ? findTables(origins.donor).flatMap((table) => table.entries) : [];
  const byId = new Map<string, Origin | undefined>();
  // Two tables may use one id for different modules.
  for (const { id, holder } of entries)
    byId.set(id, byId.has(id) ? undefined : origins?.inDonor(holder));
  return byId;
}

/** Development builds have paths for ids. */
function originOfId(id: string): Origin | undefined {
  const isPath = /\.\w{2,4}$/.test(id) && id.includes('/');
  return isPath
    ? originOf({ name: id, sourceRoot: '', content: null, isIgnored: false })
    : undefined;
}

/** The origin of each entry, as far as there is evidence. Without any, a module is the app's. */
export function attribute(
  source: ParsedSource,
  tables: readonly ModuleTable[],
  origins: Origins | undefined,
): Map<TableEntry, Origin> {
  const mapped = mappedOrigins(origins);
  let packageOf: ReturnType<typeof packageFinder> | undefined;
  const found = new Map<TableEntry, Origin>();
  for (const { entries } of tables) {
    const byId = new Map(entries.map((entry) => [entry.id, entry]));
    const specifiers = new Map(entries.flatMap(requestsOf).map((one) => [one.id, one.specifier]));
    const stemOf = ({ id }: TableEntry): string | undefined =>
      path.posix.basename(specifiers.get(id) ?? '').replace(/^\.+$/, '') || undefined;
    for (const entry of entries) {
      const known = mapped.get(entry.id) ?? originOfId(entry.id);
      const specifier = specifiers.get(entry.id) ?? '';
      if (known) found.set(entry, known);
      else if (PACKAGE_NAME.test(specifier))
        found.set(entry, { packageName: specifier, path: 'index' });
      else {
        packageOf ??= packageFinder(source);
        const packageName = packageOf(entry.holder);
        if (packageName && !isAppEntry(entry, specifiers))
          found.set(entry, { packageName, path: stemOf(entry) });
      }
    }
    // A library never asks for the app, so all that it asks for is a library too.
    const libraries = entries.filter((entry) => found.get(entry)?.packageName);
    for (const library of libraries) {
      for (const { id } of requestsOf(library)) {
        const entry = byId.get(id);
        if (!entry || found.has(entry)) continue;
        found.set(entry, { packageName: found.get(library)?.packageName, path: stemOf(entry) });
        libraries.push(entry);
      }
    }
    for (const entry of entries) if (!found.has(entry)) found.set(entry, { path: stemOf(entry) });
  }
  return found;
}

/** No module asks for it, and it sets no `exports`: the app, with libraries joined into it. */
function isAppEntry(entry: TableEntry, requested: ReadonlyMap<string, unknown>): boolean {
  const exporters = entry.factory.params.slice(entry.requests ? 1 : 0, entry.requests ? 3 : 2);
  const uses = exporters.flatMap((param) => bindingOf(param)?.references ?? []);
  // webpack's `require.r(exports)` only marks an ES module.
  return (
    !requested.has(entry.id) &&
    uses.every(({ identifier }) => {
      const call = parentOf(identifier);
      return call?.type === 'CallExpression' && propertyNameOf(call.callee) === 'r';
    })
  );
}
