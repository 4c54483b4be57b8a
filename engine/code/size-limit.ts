import fs from 'node:fs/promises';
import { DrydockError } from '../support/errors.ts';

export const MAX_SOURCE_BYTES = 200_000_000;
export const TOO_LONG = 'The file is over 200 MB, which is more than can be parsed. Split it up.';

/** Refuses a script that is past the limit before any of it is read. */
export async function readScriptBytes(file: string): Promise<Buffer> {
  if ((await fs.stat(file)).size <= MAX_SOURCE_BYTES) return fs.readFile(file);
  throw new DrydockError('too-large', `${file}: ${TOO_LONG}`);
}
