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

export async function storedAnalysis<Facts>(
  workspace: Pick<Workspace, 'root'>,
  request: AnalysisRequest,
  signal?: AbortSignal,
): Promise<Analysis<Facts>> {
  const { analyser, content, input } = request;
  if (!stamps.has(analyser)) stamps.set(analyser, stampOf(analyser));
  const parts = [await stamps.get(analyser), keyOf(request, sha256(content)), input];
  const key = sha256(JSON.stringify(parts));
  const file = workspacePath(workspace, LAYOUT.cache, 'analyses', `${hexOf(key)}.json`);
  // The first line is the hash of the rest, so a damaged file is made again.
  const [hash, json = ''] = (await readIfExists(file))?.toString().split('\n') ?? [];
  if (hash === sha256(key + json)) return { facts: JSON.parse(json) as Facts };
  const analysis = await analyseInWorker<Facts>(request, signal);
  if (!analysis.fault) {
    const text = JSON.stringify(analysis.facts);
    await writeAtomic(file, `${sha256(key + text)}\n${text}`);
  }
  return analysis;
}
