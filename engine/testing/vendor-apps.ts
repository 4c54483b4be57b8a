import fs from 'node:fs/promises';
import path from 'node:path';
import { build } from 'vite';
import { PACKAGE_ROOT } from '../support/installation.ts';
import { type Files, makeFolder } from './fixtures.ts';

export const THREE_ROOT = path.join(PACKAGE_ROOT, 'node_modules', 'three');

/** Bundles and minifies `main.js`, with the repository's packages unless `files` brings its own. */
export async function bundleApp(
  main: string,
  { files, format = 'es' }: { files?: Files; format?: 'es' | 'iife' } = {},
) {
  const root = await makeFolder({ 'main.js': main, ...files });
  if (!files)
    await fs.symlink(
      path.join(PACKAGE_ROOT, 'node_modules'),
      path.join(root, 'node_modules'),
      'junction',
    );
  await build({
    root,
    configFile: false,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      sourcemap: 'hidden',
      rolldownOptions: {
        input: path.join(root, 'main.js'),
        output: { entryFileNames: 'app.js', format },
      },
    },
  });
  const read = (file: string) => fs.readFile(path.join(root, 'dist', file), 'utf8');
  return { root, code: await read('app.js'), map: await read('app.js.map') };
}

/** Uses three's mathematics alone, so that it runs with no WebGL. */
export const THREE_MATHS = `
import { Box3, Color, Matrix4, Vector3 } from 'three';
function describeCargo(size) {
  const box = new Box3(new Vector3(), size).applyMatrix4(new Matrix4().makeRotationY(0.5));
  return 'cargo ' + box.getSize(new Vector3()).length().toFixed(3) + new Color('teal').getStyle();
}
document.body.append(describeCargo(new Vector3(1, 2, 3)), describeCargo(new Vector3(4, 5, 6)));
`;

export { tackle } from './tackle.ts';

export const TACKLE_APP = `
import { Rope, Winch } from 'tackle';
import { Anchor } from 'tackle/extras/anchor.js';
const rope = new Rope(30).splice(new Rope(8));
const winches = [new Winch(rope), new Winch(new Rope(2))];
globalThis.report = [rope.coil(), winches[0].haul(14), winches[1].serial, new Anchor().drop(4), new Anchor().flukes, Rope.FIBRE].join();
`;

export function under(folder: string, files: Files): Files {
  return Object.fromEntries(
    Object.entries(files).map(([file, content]) => [`${folder}/${file}`, content]),
  );
}
