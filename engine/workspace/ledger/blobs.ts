import path from 'node:path';
import { DrydockError } from '../../support/errors.ts';
import { readIfExists, writeAtomic } from '../../support/files.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { ledgerFolder } from './store.ts';

export function blobFile(root: string, hash: string): string {
  // A hash read from a file may be any text, and must still name a file in this folder.
  const hex = hexOf(hash)
    .replace(/[^\da-f]/gi, '_')
    .padEnd(64, '_')
    .slice(0, 64);
  return path.join(ledgerFolder(root), 'blobs', hex.slice(0, 2), hex);
}

/** Stores content under its hash, and returns the hash. */
export async function writeBlob(root: string, content: Uint8Array): Promise<string> {
  const hash = sha256(content);
  const file = blobFile(root, hash);
  const stored = await readIfExists(file);
  if (!stored?.equals(content)) await writeAtomic(file, content, { durable: true });
  return hash;
}

export async function readBlob(root: string, hash: string): Promise<Buffer> {
  const file = blobFile(root, hash);
  const content = await readIfExists(file);
  if (content && sha256(content) === hash) return content;
  throw new DrydockError(
    'bad-blob',
    `${file} is ${content ? 'damaged' : 'missing'}. Restore it from a copy of the workspace.`,
  );
}
