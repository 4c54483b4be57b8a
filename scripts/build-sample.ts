import path from 'node:path';
import { build } from 'vite';
import { resourcePath } from '../engine/support/installation.ts';
import { collectPackages } from './notices.ts';

/** Bundles and minifies the sample as a real deployment would: no source map is kept. */
export async function buildSample(dist: string, bundled: Set<string>): Promise<void> {
  await build({
    root: resourcePath('sample'),
    plugins: [collectPackages(bundled, resourcePath('sample'))],
    base: './',
    configFile: false,
    logLevel: 'warn',
    build: { outDir: path.join(dist, 'sample'), emptyOutDir: true, chunkSizeWarningLimit: 1000 },
  });
}
