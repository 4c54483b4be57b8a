// A source is judged as the project's own build plugin compiles it.
import { createRequire, findPackageJSON } from 'node:module';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../../support/errors.ts';
import { resourcePath } from '../../support/installation.ts';
import { shorten } from '../../support/text.ts';

const COMPILERS: readonly [RegExp, string][] = [
  [/\.vue$/, '@vue/compiler-sfc'],
  [/\.svelte(\.js)?$/, 'svelte'],
  [/\.s[ac]ss$/, 'sass'],
  [/\.less$/, 'less'],
];

export function importPlugin<Exports>(name: string): Promise<Exports> {
  return import(pathToFileURL(resourcePath('project', `vite.site-${name}.js`)).href);
}

/** The package with the version that the engine has. */
export function pinOf(name: string): [name: string, version: string] {
  // Not every package exports its manifest.
  const manifest = findPackageJSON(name, import.meta.url) as string;
  const { version } = createRequire(import.meta.url)(manifest) as { version: string };
  return [name, version];
}

/** The packages that the project needs to build these files. */
export function compilersFor(files: readonly string[]): Record<string, string> {
  const needed = COMPILERS.filter(([ending]) => files.some((file) => ending.test(file)));
  return Object.fromEntries(needed.map(([, name]) => pinOf(name)));
}

/** A compiler's complaint, in a line. */
export function faultOf(error: unknown): string {
  return shorten(messageOf(error).split('\n')[0] ?? '', 120).replace(/\.$/, '');
}
