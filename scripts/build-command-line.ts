// Joins the built engine's modules into a few files for the launcher. Finding and loading hundreds
// of them one by one was a third of a short command.
import path from 'node:path';
import { build } from 'rolldown';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { collectPackages } from './notices.ts';

/** Pure JavaScript in many files, which most commands load. */
const JOINED_PACKAGES = [
  'commander',
  'css-tree',
  'diff',
  'html-encoding-sniffer',
  'iconv-lite',
  'parse5',
  'picomatch',
  'pngjs',
  'zod',
];

function isLeftOut(specifier: string, importer = ''): boolean {
  const isOwn = specifier.startsWith('.') || path.isAbsolute(specifier);
  return !isOwn && !JOINED_PACKAGES.includes(specifier) && !isInPackage(importer);
}

function isInPackage(file: string): boolean {
  return path.relative(PACKAGE_ROOT, file).split(path.sep).includes('node_modules');
}

export async function buildCommandLine(engine: string, bundled: Set<string>): Promise<void> {
  await build({
    input: { cli: path.join(engine, 'hosts', 'cli', 'main.js') },
    platform: 'node',
    external: isLeftOut,
    // Its usual entry reads data files that lie beside it.
    resolve: { alias: { 'css-tree': 'css-tree/dist/csstree.esm' } },
    plugins: [collectPackages(bundled)],
    checks: { ineffectiveDynamicImport: false },
    // As deep as `support/`, from where the engine finds its other files.
    output: { dir: path.join(engine, 'joined'), minify: false },
  });
}
