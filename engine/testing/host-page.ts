import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

/** `drydock/browser` as a host's bundler would build it: a script that defines the global `lib`. */
export async function bundleBrowserLibrary() {
  const input = fileURLToPath(new URL('../api/browser.ts', import.meta.url));
  const { output } = await build({
    input,
    write: false,
    platform: 'browser',
    output: { format: 'iife', name: 'lib' },
  });
  return output[0].code;
}
