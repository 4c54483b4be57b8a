import { promisify } from 'node:util';
import zlib from 'node:zlib';

export const COMPRESSED_ENDING = /\.(gz|br)$/i;

const MAX_UNPACKED_BYTES = 1_000_000_000;

export function isGzip(content: Buffer): boolean {
  return content[0] === 0x1f && content[1] === 0x8b;
}

/** What a gzip file, or a Brotli file named `.br`, holds. Undefined if it is neither, or damaged. */
export async function decompress(
  name: string,
  content: Buffer,
  maxBytes = MAX_UNPACKED_BYTES,
): Promise<Buffer | undefined> {
  if (!isGzip(content) && !/\.br$/i.test(name)) return undefined;
  const unpack = isGzip(content) ? promisify(zlib.gunzip) : promisify(zlib.brotliDecompress);
  return unpack(content, { maxOutputLength: maxBytes }).catch(() => undefined);
}
