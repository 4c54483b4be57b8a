// Runs one Vite build. It is a process of its own because a project's config is code: it must
// be read afresh each time, and must be possible to stop.
import path from 'node:path';
import { type Plugin, build } from 'vite';
import { useEngineVite } from '../../support/engine-vite.ts';
import { importMapPlugin } from '../../code/import-map-plugin.ts';
import { isInside, relativePosix } from '../../support/paths.ts';
import { messageOf } from '../../support/errors.ts';

const [root = '', outDir = '', candidateOnly] = process.argv.slice(2);

// The project's config imports `vite`, which need not be installed there.
useEngineVite();

/** App code could otherwise have the build read any file: `import key from "/home/…?raw"`. */
const stayInWorkspace: Plugin = {
  name: 'drydock:stay-in-workspace',
  enforce: 'pre',
  load(id) {
    const file = id.split('?')[0] ?? '';
    if (!path.isAbsolute(file) || file.split(/[\\/]/).includes('node_modules')) return;
    const isCandidate = /^((src|public)\/.*|[^/]+)$/.test(relativePosix(root, file));
    if (!isInside(root, file) || (candidateOnly === 'true' && !isCandidate)) {
      this.error(`${file} is outside the project. Copy it into src/ to import it.`);
    }
  },
};

try {
  await build({
    root,
    logLevel: 'error',
    configLoader: 'native',
    plugins: [stayInWorkspace, await importMapPlugin(root)],
    // Hidden maps lead coverage back to the source, and change no byte that the page loads.
    build: { outDir, emptyOutDir: true, sourcemap: 'hidden', reportCompressedSize: false },
  });
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
