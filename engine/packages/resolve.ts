import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { createFileFinder } from '../code/modules/resolver.ts';
import { DrydockError } from '../support/errors.ts';
import { exists, listFiles } from '../support/files.ts';
import { readJson } from '../support/json.ts';
import { isInside } from '../support/paths.ts';

const manifestSchema = z.looseObject({
  name: z.string().optional(),
  version: z.string().default('0.0.0'),
  type: z.unknown().optional(),
  dependencies: z.record(z.string(), z.unknown()).optional(),
  peerDependencies: z.record(z.string(), z.unknown()).optional().catch(undefined),
  devDependencies: z.record(z.string(), z.unknown()).optional().catch(undefined),
  exports: z.unknown().optional(),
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

const SCRIPT = /\.[cm]?js$/;
const PACKAGE_NAME = /^(@[a-z\d][\w.-]*\/)?[a-z\d][\w.-]*$/i;

export function checkPackageName(name: string): string {
  if (PACKAGE_NAME.test(name)) return name;
  throw new DrydockError('bad-input', `“${name}” is not a package name. Give one such as three.`);
}

export async function openPackage(folder: string, name?: string): Promise<InstalledPackage> {
  const advice = 'Give the folder of an installed package, such as node_modules/three.';
  const manifest = await readJson(path.join(folder, 'package.json'), manifestSchema, advice);
  const root = await fs.realpath(folder);
  const { version } = manifest;
  return { name: name ?? manifest.name ?? path.basename(root), version, root, manifest };
}

const licenceSchema = z.union([
  z.string(),
  z.object({ type: z.string() }).transform(({ type }) => type),
]);

/** What a package gives as its licence. Old ones list several, to choose from. */
export function licenceOf({ manifest }: InstalledPackage): string | undefined {
  const listed = z.array(licenceSchema).safeParse([manifest.license ?? manifest.licenses].flat());
  return listed.data?.join(' OR ') || undefined;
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

/** The names in the `node_modules` of `folder` and of each folder above it, scopes among them. */
export async function listInstalled(folder: string): Promise<string[]> {
  const modules = path.join(folder, 'node_modules');
  const here = (await exists(modules)) ? await fs.readdir(modules) : [];
  const above = path.dirname(folder) === folder ? [] : await listInstalled(path.dirname(folder));
  return [...here, ...above];
}

/** The file that an app gets by importing `specifier` from this copy of the package. */
export function resolveInPackage(
  { name, root, manifest }: InstalledPackage,
  specifier: string,
  find = createFileFinder(),
): string | undefined {
  // With `exports` a package can be asked by its own name, wherever it lies.
  const self = manifest.exports ? (manifest.name ?? name) : '.';
  const file = find(root, self + specifier.slice(name.length));
  return file && isInside(root, file) ? file : undefined;
}

function pathsIn(target: unknown): string[] {
  return typeof target === 'string' ? [target] : Object.values(target ?? {}).flatMap(pathsIn);
}

/** The subpaths under which a pattern of `exports` may offer some of `files`. */
function expand(subpath: string, target: string, files: readonly string[]): string[] {
  const [prefix = '', suffix = ''] = target.slice('./'.length).split('*');
  return files
    .filter((file) => file.startsWith(prefix) && file.endsWith(suffix))
    .map((file) => subpath.split('*').join(file.slice(prefix.length, file.length - suffix.length)));
}

/** Every script that an app may import: those exported by name first, then those by pattern. */
export async function listPublicModules(found: InstalledPackage): Promise<PublicModule[]> {
  const skip = (file: string): boolean => path.basename(file) === 'node_modules';
  const files = (await listFiles(found.root, { skip })).filter((file) => SCRIPT.test(file));
  const table = Object.entries(found.manifest.exports ?? { './*': './*' });
  const named = table.map(([key]) => key).filter((key) => /^\.\/[^*]*$/.test(key));
  const patterned = table
    .filter(([key]) => key.includes('*'))
    .flatMap(([key, targets]) => pathsIn(targets).flatMap((target) => expand(key, target, files)));
  const find = createFileFinder();
  const modules = new Map<string, PublicModule>();
  for (const subpath of ['.', ...named.sort(), ...patterned]) {
    const specifier = found.name + subpath.slice(1);
    const file = resolveInPackage(found, specifier, find);
    if (file && SCRIPT.test(file) && !modules.has(file)) modules.set(file, { specifier, file });
  }
  return [...modules.values()];
}
