import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';

const STREAMED_FROM_BYTES = 1_000_000;

/** Hashes are written `sha256:<64 lowercase hex digits>` everywhere. */
export function sha256(content: string | Uint8Array): string {
  return `sha256:${createHash('sha256').update(content).digest('hex')}`;
}

export async function sha256OfFile(file: string): Promise<string> {
  // Blocking, because for a small file a stream costs many times the read itself.
  const stats = statSync(file);
  if (stats.isFile() && stats.size < STREAMED_FROM_BYTES) return sha256(readFileSync(file));
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  return `sha256:${hash.digest('hex')}`;
}

export function hexOf(hash: string): string {
  return hash.replace(/^sha256:/, '');
}

/** A hash of JSON data that does not depend on key order or spacing. */
export function sha256OfJson(value: unknown): string {
  return sha256(JSON.stringify(value, (_key, inner: unknown) => withSortedKeys(inner)));
}

function withSortedKeys(value: unknown): unknown {
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
