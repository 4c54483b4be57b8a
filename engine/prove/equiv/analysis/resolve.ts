import path from 'node:path';
import { z } from 'zod';
import { routeOfSource } from '../../../workspace/build/site-map.ts';
import { storedNameOf } from '../../../workspace/hosting.ts';
import { decodePath } from '../../../workspace/urls.ts';
import { codeOf } from '../../../support/errors.ts';
import { exists } from '../../../support/files.ts';
import { readJsonIfValid } from '../../../support/json.ts';
import { PAGE_FILE, mapSpecifier } from '../../../code/entry-page.ts';
import type { Project } from './project.ts';

export type Resolution =
  | { readonly kind: 'file'; readonly file: string }
  /** Only the build or the network can say more of these. */
  | { readonly kind: 'package' | 'uninstalled' | 'remote' }
  | { readonly kind: 'missing' | 'outside'; readonly reason: string };

const ENDINGS = ['.js', '.mjs', '.ts', '.mts', '.jsx', '.tsx', '.json'];
const URL_WITH_HOST = /^(https?:|data:|blob:|\/\/)/i;

export function isBare(specifier: string): boolean {
  return !/^(\.\.?(\/|$)|\/)/.test(specifier) && !URL_WITH_HOST.test(specifier);
}

export function withoutQuery(specifier: string): string {
  return specifier.replace(/[?#].*/s, '');
}

/** Resolves an import as the build and the browser together would. */
export function resolveImport(
  project: Project,
  importer: string,
  specifier: string,
): Promise<Resolution> {
  const importerPaths = [importer, ...urlsOf(project, importer)];
  const mapped = project.page && mapSpecifier(project.page.importMap, specifier, importerPaths);
  if (mapped !== undefined) return resolveAddress(project, PAGE_FILE, mapped);
  return isBare(specifier)
    ? resolvePackage(project, specifier)
    : resolveAddress(project, importer, specifier);
}

/** Resolves a URL, as in `<script src>`. */
export async function resolveAddress(
  project: Project,
  from: string,
  address: string,
): Promise<Resolution> {
  if (URL_WITH_HOST.test(address)) return { kind: 'remote' };
  const target = decodePath(withoutQuery(address));
  const beside = (file: string): string => path.posix.join(path.posix.dirname(file), target);
  const onDisk = target.startsWith('/') ? path.posix.normalize(target).slice(1) : beside(from);
  const urls = target.startsWith('/')
    ? [target.replace(project.siteMap?.base ?? '/', '').replace(/^\//, '')]
    : urlsOf(project, from).map((url) => beside(`/${url}`).slice(1));
  const hosting = project.siteMap?.hosting ?? {};
  const served = urls
    .map((url) => hosting.copies?.[url] ?? url)
    .flatMap((url) => [
      project.siteMap?.routes[url]?.source ?? [],
      `public/${storedNameOf(hosting, url)}`,
    ]);
  try {
    for (const file of [...spellingsOf(onDisk), ...served.flat()]) {
      if (await project.isFile(file)) return { kind: 'file', file };
    }
  } catch (error) {
    if (codeOf(error) !== 'outside-root') throw error;
    return { kind: 'outside', reason: `${onDisk} leads outside the workspace` };
  }
  return { kind: 'missing', reason: `there is no ${onDisk}` };
}

function spellingsOf(file: string): string[] {
  const typed = [file.replace(/\.(m?)js$/, '.$1ts'), file.replace(/\.jsx?$/, '.tsx')];
  const completed = [file, path.posix.join(file, 'index')].flatMap((stem) =>
    ENDINGS.map((ending) => stem + ending),
  );
  return [...new Set([file, ...typed, ...completed])];
}

/** The URL paths that the browser resolves a file's relative imports against. */
function urlsOf({ siteMap }: Project, file: string): string[] {
  if (file === PAGE_FILE) return [siteMap?.page ?? PAGE_FILE];
  if (file.startsWith('public/')) return [file.slice('public/'.length)];
  const route = routeOfSource(siteMap, file);
  return route ? [route.url] : [];
}

const dependencies = z.record(z.string(), z.unknown()).optional();
const manifestSchema = z.looseObject({ dependencies, devDependencies: dependencies });

async function resolvePackage({ workspace }: Project, specifier: string): Promise<Resolution> {
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  if (name && (await exists(path.join(workspace.root, 'node_modules', name)))) {
    return { kind: 'package' };
  }
  const manifestFile = path.join(workspace.candidateRoot, 'package.json');
  const manifest = await readJsonIfValid(manifestFile, manifestSchema);
  const declared = { ...manifest?.dependencies, ...manifest?.devDependencies };
  if (Object.hasOwn(declared, name)) return { kind: 'uninstalled' };
  return { kind: 'missing', reason: 'it is in neither the importmap nor node_modules' };
}
