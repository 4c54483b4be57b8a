import path from 'node:path';
import { exploreDonor } from '../../engine/prove/explore/explore.ts';
import { exists, removeTree, writeAtomic } from '../../engine/support/files.ts';
import { initWorkspace } from '../../engine/workflows/restore/intake/intake.ts';
import { planSeed } from '../../engine/workflows/restore/seed/seed.ts';
import type { Workspace } from '../../engine/workspace/layout.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { applyChange } from '../../engine/workspace/transaction.ts';
import { corpusApp } from './corpus.ts';
import { KNOWN_APPS, knownApp } from './known.ts';
import { BENCH_CACHE } from './packages.ts';

/**
 * A known or corpus app that has been seeded and explored for `actions` steps, and is kept between
 * runs. A name with a slash is the path of a workspace, which is taken as it is.
 */
export async function exploredWorkspace(name: string, actions: number): Promise<Workspace> {
  if (/[/\\]/.test(name)) return openWorkspace(name);
  const workspaceRoot = path.join(BENCH_CACHE, 'explored', `${name}-${actions}`);
  const marker = `${workspaceRoot}.ready`;
  if (await exists(marker)) return openWorkspace(workspaceRoot);
  await removeTree(workspaceRoot);
  const { folder, open } = KNOWN_APPS.some((known) => known === name)
    ? { folder: (await knownApp(name)).dist, open: undefined }
    : await corpusApp(name);
  await initWorkspace({ input: folder, workspaceRoot, open });
  const workspace = await openWorkspace(workspaceRoot);
  await applyChange(workspace, {
    summary: 'Seed',
    phase: 'seed',
    edits: await planSeed(workspace),
  });
  await exploreDonor(workspace, { actions });
  await writeAtomic(marker, '');
  return workspace;
}
