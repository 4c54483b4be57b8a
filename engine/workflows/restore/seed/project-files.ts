import fs from 'node:fs/promises';
import { createRequire } from 'node:module';
import { listFiles } from '../../../support/files.ts';
import { resourcePath } from '../../../support/installation.ts';
import { formatJson } from '../../../support/json.ts';
import { isPluginFile } from '../../../workspace/build/plugin-upgrade.ts';
import { PLUGIN_FOLDER } from '../../../workspace/tree.ts';

/** The Vite that the engine builds with, and the Node that it needs. */
export function viteManifest(): { version: string; engines: { node: string } } {
  return createRequire(import.meta.url)('vite/package.json');
}

function packageNameFor(name: string): string {
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return plain.replace(/[^a-z0-9]+/g, '-').replace(/^-|-$/g, '') || 'restored-app';
}

/** What makes the candidate a project of its own, which needs nothing of Drydock. */
export async function projectFiles(name: string): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  for (const file of await listFiles(resourcePath('project'))) {
    const text = await fs.readFile(resourcePath('project', file), 'utf8');
    if (isPluginFile(file)) files.set(`${PLUGIN_FOLDER}/${file}`, text);
    else files.set(file, text.replaceAll("'./vite.site", `'./${PLUGIN_FOLDER}/vite.site`));
  }
  const vite = viteManifest();
  const manifest = {
    name: packageNameFor(name),
    private: true,
    type: 'module',
    engines: vite.engines,
    scripts: { dev: 'vite', build: 'vite build', preview: 'vite preview' },
    // The version that the engine builds with, so that what was proved is what is built.
    devDependencies: { vite: vite.version },
  };
  return files.set('package.json', formatJson(manifest));
}
