import fs from 'node:fs/promises';
import path from 'node:path';
import { unescape } from 'node:querystring';
import type { Job } from '../../protocol/operation.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { DrydockError } from '../../support/errors.ts';
import { listFiles, statIfExists } from '../../support/files.ts';

/** One walk of the donor, which source recovery, inline inspection and the replay draft share. */
export interface RecoveryContext extends Job {
  readonly root: string;
  /** The size of each file, by its relative path. Nothing else is ever read. */
  readonly sizes: ReadonlyMap<string, number>;
}

export async function scanDonor(folder: string, job: Job = {}): Promise<RecoveryContext> {
  const root = path.resolve(folder);
  if (!(await statIfExists(root))?.isDirectory()) {
    throw new DrydockError(
      'not-a-folder',
      `Input root is not a directory: ${root}. Give the folder that holds the deployed app.`,
    );
  }
  const sizes = await mapLimit(await listFiles(root), FILE_CONCURRENCY, async (file) => {
    return [file, (await fs.stat(path.join(root, file))).size] as const;
  });
  return { root, sizes: new Map(sizes), signal: job.signal, onProgress: job.onProgress };
}

export function filesMatching({ sizes }: RecoveryContext, pattern: RegExp): string[] {
  return [...sizes.keys()].filter((file) => pattern.test(file));
}

export const PAGE_FILE = /\.html?$/i;
export const BUNDLE_FILE = /\.([cm]?js|css)$/i;

/** Reads a donor file, or `length` bytes of it from `start`. */
export async function readDonorFile(
  { root, signal }: RecoveryContext,
  file: string,
  range?: { readonly start: number; readonly length: number },
): Promise<Buffer> {
  signal?.throwIfAborted();
  if (!range) return fs.readFile(path.join(root, file));
  const handle = await fs.open(path.join(root, file));
  try {
    const { buffer, bytesRead } = await handle.read(
      Buffer.alloc(range.length),
      0,
      range.length,
      range.start,
    );
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}

/** The donor file that a URL in `from` names. The site may have lived on any host or sub-path. */
export function resolveInDonor(
  { sizes }: RecoveryContext,
  from: string,
  url: string,
): string | undefined {
  const base = `http://donor/${from.split('/').map(encodeURIComponent).join('/')}`;
  const segments = unescape(URL.parse(url, base)?.pathname ?? '').split('/');
  const isRelative = !/^([a-z]+:|\/)/i.test(url);
  const candidates = segments.map((_, dropped) => segments.slice(dropped + 1).join('/'));
  return candidates.slice(0, isRelative ? 1 : undefined).find((file) => sizes.has(file));
}
