import fs from 'node:fs/promises';
import type { Plugin } from 'rolldown';
import { RUNS_FROM_SOURCE, engineModule } from './installation.ts';

const loaded = new Map<string, Promise<string>>();

/**
 * The text of `engine/<name>.page.ts` with its imports, as one classic script for a page.
 * The build writes these to `dist/`; a checkout bundles them on first use.
 */
export function loadPageScript(name: string): Promise<string> {
  let script = loaded.get(name);
  if (!script) {
    script = RUNS_FROM_SOURCE
      ? bundlePageScript(engineModule(`${name}.page`))
      : fs.readFile(engineModule(`${name}.page.bundle`), 'utf8');
    loaded.set(name, script);
  }
  return script;
}

export async function bundlePageScript(entry: string, plugins: Plugin[] = []): Promise<string> {
  const { build } = await import('rolldown');
  const { output } = await build({
    input: entry,
    plugins,
    write: false,
    platform: 'browser',
    transform: { target: 'chrome114' },
    experimental: { attachDebugInfo: 'none' },
    output: { format: 'iife' },
  });
  return output[0].code;
}
