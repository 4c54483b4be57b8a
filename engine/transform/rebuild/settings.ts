import { ANGULAR_CORE } from './angular/compile.ts';
import type { MappedSource } from './bundles.ts';
import { NODE_ENV } from './constants.ts';
import type { Linker } from './link.ts';
import type { MappedPackage, SourcePool } from './pool.ts';
import type { Linked, Placer } from './project-files.ts';

export interface ComponentSettings {
  readonly scope?: string;
  readonly imports: Readonly<Record<string, string>>;
}

/** `build` in site.json, which the project's Vite plugin reads. */
export interface BuildSettings {
  readonly jsx?: Readonly<Record<string, string>>;
  readonly define?: Readonly<Record<string, string>>;
  readonly inject?: Readonly<Record<string, string>>;
  /** The file for each import that a compiler adds. */
  readonly alias?: Readonly<Record<string, string>>;
  readonly components?: Readonly<Record<string, ComponentSettings>>;
  readonly angular?: true;
  /** The stylesheet that is loaded along with a file. */
  readonly styles?: Readonly<Record<string, string>>;
}

/** The package that stood in for Node's `process` wherever a library used it. */
export function findProcessShim(pool: SourcePool): MappedPackage | undefined {
  return [...pool.packages.values()].find(({ name }) => name === 'process');
}

/** The runtime that the bundle's JSX was compiled for. */
export function findJsxRuntime(pool: SourcePool): MappedPackage | undefined {
  return [...pool.packages.values()].find(
    ({ name, files }) =>
      /^p?react$/.test(name) && files.some(({ path }) => path.includes('jsx-runtime')),
  );
}

/** Modules that no source imports, by the name under which the build does: a path, or a package's. */
export type Implied = ReadonlyMap<string, string | undefined>;

const PROCESS = 'process/browser.js';

export function includeImplied(linker: Linker): Implied {
  const { pool } = linker;
  const implied = new Map<string, string | undefined>();
  const add = (name: string, file: MappedSource | undefined): void => {
    if (file) implied.set(name, linker.isFromRegistry(file) ? undefined : linker.include(file));
  };
  const usesProcess = (file: MappedSource): boolean =>
    pool.factsOf(file)?.free.some(({ name }) => /^process\b/.test(name) && name !== NODE_ENV) ??
    false;
  if (linker.packages.size > 0 || [...linker.files].some(usesProcess))
    add(PROCESS, findProcessShim(pool)?.files[0]);
  const runtime = chooseJsx(pool, [...linker.files]) && findJsxRuntime(pool);
  if (runtime) {
    const files = runtime.files.filter(({ path }) => path.includes('jsx-runtime'));
    add(`${runtime.name}/jsx-runtime`, pool.rootsOf(files)[0]);
    // For an element that has a key after a spread.
    add(runtime.name, pool.find(`${runtime.folder}/index`));
  }
  for (const file of [...linker.files].filter(({ path }) => pool.angular.has(path))) {
    const added = pool.factsOf(file)?.requests.findLast((one) => one.specifier === ANGULAR_CORE);
    implied.set(ANGULAR_CORE, added && linker.targets.get(added));
  }
  linker.run();
  return implied;
}

export function settingsOf(
  { linker, constants }: Linked,
  implied: Implied,
  place: Placer,
): BuildSettings {
  const files = [...linker.files];
  const freeIn = (some: readonly MappedSource[]): Set<string> =>
    new Set(some.flatMap((file) => linker.pool.factsOf(file)?.free.map(({ name }) => name) ?? []));
  const [free, inComponents] = [
    freeIn(files),
    freeIn(files.filter(({ path }) => linker.pool.compiled.has(path))),
  ];
  // A file gets no import for these: it declares them, they are no names, or it is a component.
  const define = Object.fromEntries(
    [...constants].filter(
      ([name]) => (!free.has(name) || inComponents.has(name)) && name !== NODE_ENV,
    ),
  );
  if (files.some(({ name }) => name.startsWith('webpack:'))) define.global = 'globalThis';
  const alias = [...implied].flatMap(([name, file]) => (file ? [[name, place(file)]] : []));
  return {
    angular: implied.has(ANGULAR_CORE) || undefined,
    jsx: chooseJsx(linker.pool, files),
    define: Object.keys(define).length > 0 ? define : undefined,
    inject: implied.has(PROCESS) ? { process: PROCESS } : undefined,
    alias: alias.length > 0 ? Object.fromEntries(alias) : undefined,
  };
}

export function chooseJsx(pool: SourcePool, files: readonly MappedSource[]): BuildSettings['jsx'] {
  if (!files.some((file) => pool.factsOf(file)?.hasJsx)) return undefined;
  const runtime = findJsxRuntime(pool);
  if (runtime) return { runtime: 'automatic', importSource: runtime.name };
  const isPreact = [...pool.packages.values()].some(({ name }) => name === 'preact');
  return { runtime: 'classic', ...(isPreact && { pragma: 'h', pragmaFrag: 'Fragment' }) };
}
