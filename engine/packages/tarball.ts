import { gunzipSync } from 'node:zlib';

const BLOCK = 512;
const MAX_UNPACKED_BYTES = 500_000_000;

/** The files of an npm tarball, by path within the package. Nothing is written to disk. */
export function readTarball(packed: Uint8Array): Map<string, Buffer> {
  const tar = gunzipSync(packed, { maxOutputLength: MAX_UNPACKED_BYTES });
  const files = new Map<string, Buffer>();
  for (let at = 0; at + BLOCK <= tar.length && tar[at] !== 0;) {
    const field = (start: number, length: number): string =>
      tar.toString('utf8', at + start, at + start + length).replace(/\0.*/s, '');
    const size = Math.max(0, Number.parseInt(field(124, 12), 8) || 0);
    const name = [field(345, 155), field(0, 100)].filter(Boolean).join('/');
    if (['', '0'].includes(field(156, 1)))
      files.set(name.slice(name.indexOf('/') + 1), tar.subarray(at + BLOCK, at + BLOCK + size));
    at += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
  }
  return files;
}
