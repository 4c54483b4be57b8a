import fs from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { createFileFinder } from '../../../code/modules/resolver.ts';
import { relativePosix } from '../../../support/paths.ts';

/** React and its like choose between two builds by `NODE_ENV`. */
const DEVELOPMENT_BUILD = /[.-]dev(elopment)?(\.js)?$/;

function isBare(specifier: string): boolean {
  return /^[\w@]/.test(specifier) && !specifier.includes(':');
}

/** True for an import that leads into a package, or on within one. */
export function leadsToPackage(specifier: string, importer: string): boolean {
  if (DEVELOPMENT_BUILD.test(specifier) || isBuiltin(specifier)) return false;
  return isBare(specifier) || (specifier.startsWith('.') && importer.includes('node_modules/'));
}

/** Gives the file of an import relative to the root, or undefined if it is not installed. */
export type PackageResolver = (specifier: string, importer: string) => Promise<string | undefined>;

/** Resolves as a production build does, without running the project's config. */
export async function createPackageResolver(folder: string): Promise<PackageResolver> {
  const root = await fs.realpath(folder);
  const find = createFileFinder();
  return async (specifier, importer) => {
    const found = find(path.join(root, path.dirname(importer)), specifier);
    // Null is an empty stand-in, such as for `"browser": { "fs": false }`.
    return found === null ? '' : found && relativePosix(root, found);
  };
}
