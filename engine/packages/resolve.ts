import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { DrydockError } from '../support/errors.ts';
import { exists, listFiles, statIfExists } from '../support/files.ts';
import { readJson } from '../support/json.ts';
import { isInside } from '../support/paths.ts';

const manifestSchema = z.looseObject({
  name: z.string().optional(),
  version: z.string().default('0.0.0'),
  type: z.unknown().optional(),
  dependencies: z.record(z.string(), z.unknown()).optional(),
  exports: z.unknown().optional(),
  module: z.string().optional().catch(undefined),
  main: z.string().optional().catch(undefined),
});

/** A package on disk. It is only ever read, never run. */
export interface InstalledPackage {
  readonly name: string;
  readonly version: string;
  readonly root: string;
  readonly manifest: z.infer<typeof manifestSchema>;
}

export interface PublicModule {
  readonly specifier: string;
  readonly file: string;
}

/** What a bundler would pick for a production build that runs in a browser. */
const CONDITIONS = new Set(['browser', 'import', 'module', 'production', 'default']);

const PACKAGE_NAME = /^(@[a-z\d][\w.-]*\/)?[a-z\d][\w.-]*$/i;

export function checkPackageName(name: string): string {
  if (PACKAGE_NAME.test(name)) return name;
  throw new DrydockError('bad-input', `“${name}” is not a package name. Give one such as three.`);
}

export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

export function isBareSpecifier(specifier: string): boolean {
  return PACKAGE_NAME.test(packageNameOf(specifier));
}

export async function openPackage(folder: string, name?: string): Promise<InstalledPackage> {
  const advice = 'Give the folder of an installed package, such as node_modules/three.';
  const manifest = await readJson(path.join(folder, 'package.json'), manifestSchema, advice);
  const root = await fs.realpath(folder);
  const { version } = manifest;
  return { name: name ?? manifest.name ?? path.basename(root), version, root, manifest };
}

/** Looks in the `node_modules` of `folder` and of each folder above it. */
export async function findPackage(
  folder: string,
  name: string,
): Promise<InstalledPackage | undefined> {
  const root = path.join(folder, 'node_modules', name);
  if (await exists(path.join(root, 'package.json'))) return openPackage(root, name);
  return path.dirname(folder) === folder ? undefined : findPackage(path.dirname(folder), name);
}

function chooseTarget(target: unknown): string | undefined {
  if (typeof target === 'string') return target;
  const choices = Array.isArray(target)
    ? target
    : Object.entries(target ?? {}).flatMap(([key, inner]) => (CONDITIONS.has(key) ? [inner] : []));
  return choices.map(chooseTarget).find((found) => found !== undefined);
}

/** Subpaths and their targets. Both may hold one `*`. */
function exportTable({ manifest }: InstalledPackage): [string, string][] {
  const { exports } = manifest;
  if (exports === undefined || exports === null) {
    return [
      ['.', manifest.module ?? manifest.main ?? 'index.js'],
      ['./*', './*'],
    ];
  }
  const hasSubpaths = Object.keys(exports).some((key) => key.startsWith('.'));
  return Object.entries(hasSubpaths ? exports : { '.': exports }).flatMap(([subpath, choices]) => {
    const target = chooseTarget(choices);
    return target ? [[subpath, target] as [string, string]] : [];
  });
}

/** Puts what the `*` of `pattern` matches in `text` into `template`. */
function substitute(text: string, pattern: string, template: string): string | undefined {
  const [prefix = '', suffix] = pattern.split('*');
  if (suffix === undefined) return text === pattern ? template : undefined;
  if (!text.startsWith(prefix) || !text.endsWith(suffix)) return undefined;
  return template.split('*').join(text.slice(prefix.length, text.length - suffix.length));
}

export async function resolveFile(base: string): Promise<string | undefined> {
  for (const ending of ['', '.js', '.mjs', `${path.sep}index.js`]) {
    if ((await statIfExists(base + ending))?.isFile()) return base + ending;
  }
  return undefined;
}

export async function resolveInPackage(
  found: InstalledPackage,
  specifier: string,
): Promise<string | undefined> {
  const subpath = `.${specifier.slice(found.name.length)}`;
  const bySpecificity = exportTable(found).sort(([a], [b]) => b.length - a.length);
  const target = bySpecificity.map((row) => substitute(subpath, ...row)).find(Boolean);
  const file = target && path.resolve(found.root, target);
  return file && isInside(found.root, file) ? resolveFile(file) : undefined;
}

export async function resolveImport(
  found: InstalledPackage,
  importer: string,
  specifier: string,
): Promise<string | undefined> {
  const folder = path.dirname(importer);
  if (specifier.startsWith('.')) return resolveFile(path.resolve(folder, specifier));
  if (!isBareSpecifier(specifier)) return undefined;
  const name = packageNameOf(specifier);
  const owner = name === found.name ? found : await findPackage(folder, name);
  return owner && resolveInPackage(owner, specifier);
}

/** Every script that an app may import: those exported by name first, then those by pattern. */
export async function listPublicModules(found: InstalledPackage): Promise<PublicModule[]> {
  const skip = (file: string): boolean => path.basename(file) === 'node_modules';
  const files = (await listFiles(found.root, { skip })).filter((file) => /\.[cm]?js$/.test(file));
  const table = exportTable(found);
  const modules = new Map<string, PublicModule>();
  const add = (subpath: string | undefined, file: string | undefined): void => {
    if (!subpath || !file || modules.has(file) || !/\.[cm]?js$/.test(file)) return;
    modules.set(file, { specifier: found.name + subpath.slice(1), file });
  };
  for (const [subpath] of table.filter(([key]) => !key.includes('*')).sort()) {
    add(subpath, await resolveInPackage(found, found.name + subpath.slice(1)));
  }
  for (const [subpath, target] of table.filter(([key]) => key.includes('*'))) {
    for (const file of files) {
      add(substitute(`./${file}`, target, subpath), path.join(found.root, file));
    }
  }
  return [...modules.values()];
}
