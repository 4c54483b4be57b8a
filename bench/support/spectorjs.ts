import fs from 'node:fs/promises';
import path from 'node:path';
import { type Site, withFiles } from '../../engine/workspace/site.ts';
import { installPackages } from './packages.ts';

export const SPECTORJS = 'spectorjs@0.9.30';

/** The site with Spector.js watching every canvas, as the global `spector`. */
export async function withSpectorJs(site: Site): Promise<Site> {
  const folder = await installPackages([SPECTORJS]);
  const bundle = await fs.readFile(
    path.join(folder, 'node_modules/spectorjs/dist/spector.bundle.js'),
  );
  // It adds styles as it loads, so it cannot be an init script.
  const tags =
    '<script src="/spectorjs.js"></script>' +
    '<script>var spector = new SPECTOR.Spector(); spector.spyCanvases()</script>';
  const html = String(await site.read('index.html'));
  const page = `<!doctype html><meta charset="utf-8">${tags}${html}`;
  return withFiles(
    site,
    new Map<string, string | Uint8Array>([
      ['index.html', page],
      ['spectorjs.js', bundle],
    ]),
  );
}
