import type { MappedSource } from './bundles.ts';
import type { MappedPackage, SourcePool } from './pool.ts';

/** `build` in site.json, which the project's Vite plugin reads. */
export interface BuildSettings {
  readonly jsx?: Readonly<Record<string, string>>;
  readonly define?: Readonly<Record<string, string>>;
  readonly inject?: Readonly<Record<string, string>>;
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

export function chooseJsx(pool: SourcePool, files: readonly MappedSource[]): BuildSettings['jsx'] {
  if (!files.some((file) => pool.factsOf(file)?.hasJsx)) return undefined;
  const runtime = findJsxRuntime(pool);
  if (runtime) return { runtime: 'automatic', importSource: runtime.name };
  const isPreact = [...pool.packages.values()].some(({ name }) => name === 'preact');
  return { runtime: 'classic', ...(isPreact && { pragma: 'h', pragmaFrag: 'Fragment' }) };
}
