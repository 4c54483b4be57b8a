import { createWriteStream } from 'node:fs';
import fs from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { DrydockError } from '../../support/errors.ts';
import { listFiles, removeTree, statIfExists, unlessMissing } from '../../support/files.ts';
import { userDataFolder } from '../../support/installation.ts';
import { resolveInside } from '../../support/paths.ts';
import { LAYOUT } from '../../workspace/layout.ts';

const MAX_UPLOAD_BYTES = 2 ** 31;
const KEEP_MS = 24 * 60 * 60 * 1000;

function uploadsFolder(): string {
  return path.join(userDataFolder(), 'uploads');
}

/** Stores a request's body as `<batch>/<name…>`, and returns the path of `<batch>/<name>`. */
export async function saveUpload(request: IncomingMessage, relativePath: string): Promise<string> {
  const [batch, name] = relativePath.split('/');
  if (!batch || !name) throw new DrydockError('bad-input', 'An upload needs a batch and a name.');
  const file = await resolveInside(uploadsFolder(), relativePath);
  if (!(Number(request.headers['content-length']) <= MAX_UPLOAD_BYTES)) {
    throw new DrydockError(
      'too-large',
      `${name} is over 2 GB, or of unknown size. Copy it to the engine's machine and give its path.`,
    );
  }
  await fs.mkdir(path.dirname(file), { recursive: true });
  await pipeline(request, createWriteStream(file));
  return path.join(uploadsFolder(), batch, name);
}

/** A workspace that was dropped is worked on where it landed, so it is no leftover. */
async function holdsWorkspace(folder: string): Promise<boolean> {
  return (await listFiles(folder)).some((file) => file.endsWith(LAYOUT.lab));
}

export async function removeOldUploads(): Promise<void> {
  for (const batch of (await unlessMissing(fs.readdir(uploadsFolder()))) ?? []) {
    const folder = path.join(uploadsFolder(), batch);
    const stats = await statIfExists(folder);
    const isOld = stats !== undefined && Date.now() - stats.mtimeMs > KEEP_MS;
    if (isOld && !(await holdsWorkspace(folder))) await removeTree(folder);
  }
}
