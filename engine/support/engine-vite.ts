import { registerHooks } from 'node:module';

/** Lets a project's config import `vite` and the component compilers in this process, where the project has none installed. */
export function useEngineVite(): void {
  registerHooks({
    resolve: (specifier, context, resolve) =>
      /^(vite|svelte|sass|less|@vue\/compiler-sfc|@angular\/compiler)($|\/)/.test(specifier)
        ? resolve(specifier, { ...context, parentURL: import.meta.url })
        : resolve(specifier, context),
  });
}
