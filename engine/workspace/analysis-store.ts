// Keeps what workers have found out on disk, so that a later command need not parse again.
import fs from 'node:fs/promises';
import path from 'node:path';
import { keyOf } from '../code/analysis-cache.ts';
import type { Analysis, AnalysisRequest } from '../code/analysis.ts';
import { analyseInWorker } from '../code/pool.ts';
import { listFiles, readIfExists, writeAtomic } from '../support/files.ts';
import { hexOf, sha256 } from '../support/hash.ts';
import { VERSION, engineModule } from '../support/installation.ts';
import { LAYOUT, type Workspace, workspacePath } from './layout.ts';

const stamps = new Map<string, Promise<string>>();

/** What another build of an analyser found is not taken on trust. */
async function stampOf(analyser: string): Promise<string> {
  const folder = path.dirname(engineModule(analyser));
  const files = (await listFiles(folder)).sort();
  const contents = await Promise.all(files.map((file) => fs.readFile(path.join(folder, file))));
  return `${VERSION} ${sha256(Buffer.concat(contents))}`;
}

/** One file of the store. */
export interface StoredEntry {
  /** Undefined if it is missing or damaged. */
  read(): Promise<Buffer | undefined>;
  write(content: Uint8Array | string): Promise<void>;
}

/** `terms` are all that the content depends on, besides the analyser's own code. */
export async function storedEntry(
  workspace: Pick<Workspace, 'root'>,
  analyser: string,
  terms: readonly unknown[],
  extension = '.json',
): Promise<StoredEntry> {
  if (!stamps.has(analyser)) stamps.set(analyser, stampOf(analyser));
  const key = sha256(JSON.stringify([await stamps.get(analyser), ...terms]));
  const file = workspacePath(workspace, LAYOUT.cache, 'analyses', hexOf(key) + extension);
  // The first line is a hash of the rest, so a damaged file is made again.
  const headOf = (content: Uint8Array | string): Buffer =>
    Buffer.from(`${sha256(key + sha256(content))}\n`);
  return {
    async read() {
      const bytes = await readIfExists(file);
      const content = bytes?.subarray(bytes.indexOf('\n') + 1);
      const isSound = content && bytes?.subarray(0, -content.length).equals(headOf(content));
      return isSound ? content : undefined;
    },
    write: (content) => writeAtomic(file, Buffer.concat([headOf(content), Buffer.from(content)])),
  };
}

export async function storedAnalysis<Facts>(
  workspace: Pick<Workspace, 'root'>,
  request: AnalysisRequest,
  signal?: AbortSignal,
): Promise<Analysis<Facts>> {
  const { analyser, content, input } = request;
  const entry = await storedEntry(workspace, analyser, [keyOf(request, sha256(content)), input]);
  const stored = await entry.read();
  if (stored) return { facts: JSON.parse(stored.toString()) as Facts };
  const analysis = await analyseInWorker<Facts>(request, signal);
  if (!analysis.fault) await entry.write(JSON.stringify(analysis.facts));
  return analysis;
}
