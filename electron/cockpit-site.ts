import { randomBytes } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { protocol } from 'electron';
import { NONCE_PLACEHOLDER, cockpitHeaders } from '../engine/protocol/rpc.ts';

const SCHEME = 'drydock';
export const COCKPIT_URL = `${SCHEME}://cockpit/`;

/** All that the build holds. Nothing else can be asked for. */
const SERVED_PATH = /^(index\.html|assets\/[\w-]+\.(js|css|svg|woff2))$/;

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

/** Must be called before the app is ready. */
export function declareCockpitScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true } },
  ]);
}

/** An origin of its own keeps the cockpit from the wide rights of a `file:` page. */
export function serveCockpit(rendererFolder: string): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = new URL(url).pathname.slice(1) || 'index.html';
    if (!url.startsWith(COCKPIT_URL) || !SERVED_PATH.test(file))
      return new Response('Not found.', { status: 404 });
    const nonce = randomBytes(16).toString('base64');
    const bytes = await fs.readFile(path.join(rendererFolder, file));
    const body =
      file === 'index.html' ? bytes.toString().replaceAll(NONCE_PLACEHOLDER, nonce) : bytes;
    const type = CONTENT_TYPES[path.extname(file)] ?? 'application/octet-stream';
    return new Response(body, { headers: { ...cockpitHeaders(nonce), 'content-type': type } });
  });
}
