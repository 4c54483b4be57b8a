import path from 'node:path';
import { OPTIONAL_STEPS } from '../../engine/protocol/operations/restore.ts';
import { restore } from '../../engine/workflows/restore/restore.ts';
import { exists, removeTree } from '../../engine/support/files.ts';
import type { Workspace } from '../../engine/workspace/layout.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { corpusApp } from './corpus.ts';
import { BENCH_CACHE } from './packages.ts';

/** A corpus app that has been explored and unminified and nothing more. It is kept between runs. */
export async function unminifiedWorkspace(name: string): Promise<Workspace> {
  const workspaceRoot = path.join(BENCH_CACHE, 'unminified', name);
  if (!(await exists(path.join(workspaceRoot, '.lab', 'restore.json')))) {
    await removeTree(workspaceRoot);
    const { folder, open } = await corpusApp(name);
    const skip = OPTIONAL_STEPS.filter((step) => step !== 'explore' && step !== 'unminify');
    await restore({ input: folder, workspaceRoot, open, skip });
  }
  return openWorkspace(workspaceRoot);
}
