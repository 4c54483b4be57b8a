import path from 'node:path';
import type { Plugin } from 'vite';
import { exists, readIfExists } from '../support/files.ts';
import { PAGE_FILE, mapSpecifier, readEntryPage } from './entry-page.ts';
import { decodeHtml } from './html.ts';

/**
 * Vite knows nothing of import maps. This resolves by the page's map whatever Vite could not.
 * A development server rewrites every bare specifier, so it must be told the page's origin.
 */
export async function importMapPlugin(root: string, devOrigin?: string): Promise<Plugin> {
  const page = (await readIfExists(path.join(root, PAGE_FILE))) ?? Buffer.alloc(0);
  const { importMap } = readEntryPage(decodeHtml(page).text);
  return {
    name: 'drydock:import-map',
    async resolveId(specifier, importer = root) {
      const from = path.relative(root, importer).replaceAll(path.sep, '/');
      const address = mapSpecifier(importMap, specifier, [from]);
      if (address === undefined) return null;
      const isLocal = /^\.{0,2}\/(?!\/)/.test(address);
      const file = path.join(root, path.posix.join('/', address));
      if (isLocal && (await exists(file))) return file;
      return { id: devOrigin ? new URL(address, devOrigin).href : specifier, external: true };
    },
  };
}
