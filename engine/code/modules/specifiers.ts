// What can be told of an import from its text alone.
import path from 'node:path';

export const URL_WITH_HOST = /^(https?:|data:|blob:|\/\/)/i;

/** The endings that an import may leave off, in the order that Vite tries them. */
export const ENDINGS = ['.mjs', '.js', '.mts', '.ts', '.jsx', '.tsx', '.json'];

/** Neither a path nor a URL: the name of a package, an alias, or a key of the import map. */
export function isBare(specifier: string): boolean {
  return !/^(\.\.?(\/|$)|\/)/.test(specifier) && !URL_WITH_HOST.test(specifier);
}

export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

/** Every file that a path may mean under some bundler, for trees that are not on a disk. */
export function spellingsOf(target: string): string[] {
  const stems = [target, target.replace(/\.[cm]?jsx?$/, ''), path.posix.join(target, 'index')];
  const endings = ['.ts', '.tsx', ...ENDINGS, '.cjs', '.cts', '.vue', '.svelte', '.coffee'];
  return [target, ...stems.flatMap((stem) => endings.map((ending) => stem + ending))];
}

export function relativeSpecifier(importer: string, file: string): string {
  const relative = path.posix.relative(path.posix.dirname(`/${importer}`), `/${file}`);
  return relative.startsWith('../') ? relative : `./${relative}`;
}

/** A specifier in one file, as another must spell it. */
export function respell(specifier: string, from: string, to: string): string {
  if (!specifier.startsWith('.')) return specifier;
  return relativeSpecifier(to, path.posix.join(path.posix.dirname(from), specifier));
}
