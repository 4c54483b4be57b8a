// A killed process cannot tidy up. Its folders carry its number, so the next process does.
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { removeTree } from './files.ts';
import { hexOf, sha256 } from './hash.ts';
import { isProcessAlive } from './processes.ts';

/** Makes an empty folder in `parent`, after removing those whose process has died. */
export async function makeOwnedFolder(parent: string, prefix = ''): Promise<string> {
  await fs.mkdir(parent, { recursive: true });
  for (const name of await fs.readdir(parent)) {
    const owner = name.startsWith(prefix) ? Number.parseInt(name.slice(prefix.length), 10) : 0;
    if (!(owner > 0) || isProcessAlive(owner)) continue;
    // It may be another user's, which is no reason to fail.
    await removeTree(path.join(parent, name)).catch(() => undefined);
  }
  return fs.mkdtemp(path.join(parent, `${prefix}${process.pid}-`));
}

/** In the system's temporary folder, which containers may share though their numbers differ. */
export function makeTemporaryFolder(): Promise<string> {
  return makeOwnedFolder(os.tmpdir(), `drydock-${hexOf(sha256(os.hostname())).slice(0, 6)}-`);
}
