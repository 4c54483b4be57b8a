import { registerHooks } from 'node:module';

/** Lets a project's config import `vite` in this process, where the project has none installed. */
export function useEngineVite(): void {
  registerHooks({
    resolve: (specifier, context, resolve) =>
      /^vite($|\/)/.test(specifier)
        ? resolve(specifier, { ...context, parentURL: import.meta.url })
        : resolve(specifier, context),
  });
}
