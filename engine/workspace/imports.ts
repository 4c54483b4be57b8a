import { existsSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { type EntryPage, PAGE_FILE, mapSpecifier, readEntryPage } from '../code/entry-page.ts';
import { decodeHtml } from '../code/html.ts';
import { applyAliases, readAliases } from '../code/modules/aliases.ts';
import { createFileFinder } from '../code/modules/resolver.ts';
import { URL_WITH_HOST, isBare, packageNameOf } from '../code/modules/specifiers.ts';
import { tryParse } from '../code/parse.ts';
import { exists, readIfExists, readText } from '../support/files.ts';
import { readJsonIfValid } from '../support/json.ts';
import { isInside, relativePosix } from '../support/paths.ts';
import { readSiteMap, routeOfSource } from './build/site-map.ts';
import { storedNameOf } from './hosting.ts';
import type { Workspace } from './layout.ts';
import { rootHolding } from './tree.ts';
import { decodePath } from './urls.ts';

export type Resolution =
  | { readonly kind: 'file'; readonly file: string }
  /** Only the build or the network can say more of these. `computed` is behind such an alias. */
  | { readonly kind: 'package' | 'uninstalled' | 'remote' | 'computed' }
  | { readonly kind: 'missing' | 'outside'; readonly reason: string };

/** Resolves as the build and the browser together would. Paths are relative to the workspace. */
export interface ImportResolver {
  import(importer: string, specifier: string): Resolution;
  /** As `import`, for callers that want only the project's own files. */
  file(importer: string, specifier: string): string | undefined;
  /** Whether it is the page's import map that gives a specifier its meaning. */
  isMapped(importer: string, specifier: string): boolean;
  /** For a URL, as in `<script src>`. */
  address(from: string, address: string): Resolution;
}

type Roots = Pick<Workspace, 'candidateRoot'> & Partial<Pick<Workspace, 'root'>>;

const VITE_CONFIGS = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'].map((end) => `vite.config.${end}`);

const dependencies = z.record(z.string(), z.unknown()).optional();
const manifestSchema = z.looseObject({ dependencies, devDependencies: dependencies });

async function firstOf(folder: string, names: readonly string[]): Promise<string | undefined> {
  for (const name of names)
    if (await exists(path.join(folder, name))) return path.join(folder, name);
  return undefined;
}

/** Follows aliases, the import map, `tsconfig` paths, `site.json` and `public/`. It runs no config. */
export async function openImportResolver(
  workspace: Roots,
  page?: EntryPage,
): Promise<ImportResolver> {
  const { candidateRoot, root = candidateRoot } = workspace;
  const html = page ? undefined : await readIfExists(path.join(candidateRoot, PAGE_FILE));
  const { importMap } = page ?? readEntryPage(html ? decodeHtml(html).text : '');
  // A change may be about to mend a broken one.
  const siteMap = await readSiteMap(workspace).catch(() => undefined);
  const manifest = await readJsonIfValid(path.join(candidateRoot, 'package.json'), manifestSchema);
  const declared = { ...manifest?.dependencies, ...manifest?.devDependencies };
  const configFile = await firstOf(candidateRoot, VITE_CONFIGS);
  const config = configFile ? tryParse(configFile, await readText(configFile)) : undefined;
  const aliases = config?.ok ? readAliases(config.source) : [];
  const tsconfig = await firstOf(candidateRoot, ['tsconfig.json', 'jsconfig.json']);
  // Apart, because a broken tsconfig fails every request that is made with it.
  const find = createFileFinder({ followLinks: false });
  const findByPaths = createFileFinder({ followLinks: false, tsconfig });

  /** The URL paths that the browser resolves a file's relative imports against. */
  function urlsOf(file: string): string[] {
    if (file === PAGE_FILE) return [siteMap?.page ?? PAGE_FILE];
    if (file.startsWith('public/')) return [file.slice('public/'.length)];
    const route = routeOfSource(siteMap, file);
    return route ? [route.url] : [];
  }

  function resolveAddress(from: string, address: string): Resolution {
    if (URL_WITH_HOST.test(address)) return { kind: 'remote' };
    const target = decodePath(address.replace(/[?#].*/s, ''));
    const beside = (file: string): string => path.posix.join(path.posix.dirname(file), target);
    const onDisk = target.startsWith('/') ? path.posix.join('.', target) : beside(from);
    const urls = target.startsWith('/')
      ? [target.replace(siteMap?.base ?? '/', '').replace(/^\//, '')]
      : urlsOf(from).map((url) => beside(`/${url}`).slice(1));
    const hosting = siteMap?.hosting ?? {};
    const served = urls
      .map((url) => hosting.copies?.[url] ?? url)
      .flatMap((url) => [
        siteMap?.routes[url]?.source ?? [],
        `public/${storedNameOf(hosting, url)}`,
      ]);
    for (const file of [onDisk, ...served.flat()]) {
      if (file.startsWith('../')) continue;
      const folder = rootHolding({ root, candidateRoot }, file);
      const found = find(folder, `./${file}`);
      if (found) return { kind: 'file', file: relativePosix(folder, found) };
    }
    return onDisk.startsWith('../')
      ? { kind: 'outside', reason: `${onDisk} leads outside the workspace` }
      : { kind: 'missing', reason: `there is no ${onDisk}` };
  }

  function resolveName(importer: string, specifier: string): Resolution {
    const folder = path.join(candidateRoot, path.posix.dirname(importer));
    const request = specifier.replace(/\?.*/s, '');
    const found = findByPaths(folder, request) ?? find(folder, request);
    if (found && isInside(path.join(root, 'node_modules'), found)) return { kind: 'package' };
    if (found && isInside(candidateRoot, found))
      return { kind: 'file', file: relativePosix(candidateRoot, found) };
    const name = packageNameOf(specifier);
    if (name && existsSync(path.join(root, 'node_modules', name))) return { kind: 'package' };
    if (Object.hasOwn(declared, name)) return { kind: 'uninstalled' };
    return { kind: 'missing', reason: 'it is in neither the importmap nor node_modules' };
  }

  function resolveImport(importer: string, written: string): Resolution {
    // Files in public/ are served as they are, so no alias reaches them.
    const specifier = importer.startsWith('public/') ? written : applyAliases(aliases, written);
    if (specifier === undefined) return { kind: 'computed' };
    const mapped = mapSpecifier(importMap, specifier, [importer, ...urlsOf(importer)]);
    if (mapped !== undefined) return resolveAddress(PAGE_FILE, mapped);
    return (isBare(specifier) ? resolveName : resolveAddress)(importer, specifier);
  }

  return {
    import: resolveImport,
    address: resolveAddress,
    isMapped: (importer, specifier) =>
      mapSpecifier(importMap, specifier, [importer, ...urlsOf(importer)]) !== undefined,
    file(importer, specifier) {
      const target = resolveImport(importer, specifier);
      return target.kind === 'file' ? target.file : undefined;
    },
  };
}
