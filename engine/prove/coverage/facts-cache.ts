import { readIfExists, writeAtomic } from '../../support/files.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { VERSION } from '../../support/installation.ts';
import { keyOf } from '../../code/analysis-cache.ts';
import type { AnalysisRequest } from '../../code/analysis.ts';
import { analyseInWorker } from '../../code/pool.ts';
import { LAYOUT, type Workspace, workspacePath } from '../../workspace/layout.ts';

/** The list that an analyser makes of a file, kept on disk. Empty if the file does not parse. */
export async function cachedList<Item>(
  workspace: Workspace,
  request: AnalysisRequest,
  signal?: AbortSignal,
): Promise<Item[]> {
  const key = sha256(`${VERSION} ${keyOf(request, sha256(request.content))}`);
  const file = workspacePath(workspace, LAYOUT.cache, 'coverage', `${hexOf(key)}.json`);
  try {
    const stored = await readIfExists(file);
    if (stored) return JSON.parse(stored.toString()) as Item[];
  } catch {
    // A damaged cache file is made again.
  }
  const { facts } = await analyseInWorker<Item[]>(request, signal);
  if (facts) await writeAtomic(file, JSON.stringify(facts));
  return facts ?? [];
}
