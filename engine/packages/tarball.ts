import { gunzipSync } from 'node:zlib';
import { entries } from 'tar';

const MAX_UNPACKED_BYTES = 500_000_000;

/** The files of an npm tarball, by path within the package. Nothing is written to disk. */
export async function readTarball(packed: Uint8Array): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  for await (const entry of entries(gunzipSync(packed, { maxOutputLength: MAX_UNPACKED_BYTES }))) {
    const name = entry.path.slice(entry.path.indexOf('/') + 1);
    if (entry.type === 'File') files.set(name, Buffer.from(await entry.bytes()));
  }
  return files;
}
