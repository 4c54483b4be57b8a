import path from 'node:path';
import { build as bundle } from 'rolldown';
import { type Plugin, build } from 'vite';
import { NONCE_PLACEHOLDER } from '../engine/protocol/rpc.ts';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { collectPackages } from './notices.ts';

/** The oldest Electron that the cockpit is tested in is 25: Chromium 114 and Node 18. */
const OLDEST_CHROMIUM = 'chrome114';
const OLDEST_NODE = 'node18';

const VIEW_GLOB = "'./*/view.tsx'";

export interface CockpitBuildOptions {
  /** Only these view folders, so that work on one view does not depend on the others. */
  readonly views?: readonly string[];
  /** Receives the folder of each package that is bundled. */
  readonly bundled?: Set<string>;
}

function onlyViews(views: readonly string[]): Plugin {
  const patterns = JSON.stringify(views.map((view) => `./${view}/view.tsx`));
  return {
    name: 'only-views',
    enforce: 'pre',
    transform: {
      filter: { id: /renderer\/main\.tsx$/ },
      handler: (code) => code.replace(VIEW_GLOB, patterns),
    },
  };
}

/** Writes `renderer/`, `electron/main.cjs` and `electron/preload.cjs` below `outDir`. */
export async function buildCockpit(
  outDir = path.join(PACKAGE_ROOT, 'dist'),
  { views, bundled = new Set() }: CockpitBuildOptions = {},
): Promise<void> {
  const root = path.join(PACKAGE_ROOT, 'renderer');
  await build({
    configFile: false,
    root,
    base: './',
    logLevel: 'warn',
    html: { cspNonce: NONCE_PLACEHOLDER },
    plugins: [collectPackages(bundled, root), views && onlyViews(views)],
    build: {
      outDir: path.resolve(outDir, 'renderer'),
      emptyOutDir: true,
      target: OLDEST_CHROMIUM,
      assetsInlineLimit: 0,
      modulePreload: false,
      reportCompressedSize: false,
      // It loads from the local disk, where one file is the quickest.
      chunkSizeWarningLimit: 4000,
      rolldownOptions: { checks: { moduleLevelDirective: false } },
    },
  });
  // One bundle each, because a sandboxed preload cannot load a shared chunk.
  for (const name of ['main', 'preload']) {
    await bundle({
      input: path.join(PACKAGE_ROOT, 'electron', `${name}.ts`),
      plugins: [collectPackages(bundled)],
      platform: 'node',
      external: ['electron'],
      transform: { target: OLDEST_NODE },
      output: { file: path.resolve(outDir, 'electron', `${name}.cjs`), format: 'cjs' },
    });
  }
}

if (import.meta.main) await buildCockpit(process.argv[2]);
