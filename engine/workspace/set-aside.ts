import path from 'node:path';
import type { z } from 'zod';
import { readIfExists, writeAtomic } from '../support/files.ts';
import { hexOf, sha256 } from '../support/hash.ts';
import { readJsonIfValid } from '../support/json.ts';

const FOLDER = '.lab/set-aside';

/**
 * Keeps a copy of a workspace file that is about to be replaced, and returns the copy's
 * workspace-relative path. The name holds the content's hash, so no copy replaces another.
 */
export async function setAside(root: string, file: string): Promise<string | undefined> {
  const content = await readIfExists(path.resolve(root, file));
  if (!content) return undefined;
  const name = path.basename(file).replace(/^\./, '');
  const copy = `${FOLDER}/${name}.${hexOf(sha256(content)).slice(0, 12)}.bak`;
  await writeAtomic(path.join(root, copy), content, { durable: true });
  return copy;
}

/** For a writer: reads the file that it will replace, and sets aside one that does not fit. */
export async function readOrSetAside<Schema extends z.ZodType>(
  root: string,
  file: string,
  schema: Schema,
): Promise<z.output<Schema> | undefined> {
  const data = await readJsonIfValid(path.resolve(root, file), schema);
  if (data === undefined) await setAside(root, file);
  return data;
}
