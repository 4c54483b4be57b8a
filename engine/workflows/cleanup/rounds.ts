import fs from 'node:fs/promises';
import path from 'node:path';
import { appendEntry } from '../../workspace/ledger/append.ts';
import type { BriefDetail, CleanupRound } from '../../protocol/cleanup.ts';
import type { Job } from '../../protocol/operation.ts';
import { DrydockError } from '../../support/errors.ts';
import { listFiles, writeAtomic } from '../../support/files.ts';
import { portableName } from '../../support/paths.ts';
import { countOf } from '../../support/text.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { loadEffectiveAllowlist } from '../../inspect/progress/allowlist.ts';
import { chooseBriefs } from './batches.ts';
import { renderBrief, studyBriefs } from './brief-text.ts';
import { type CutBrief, studyFile } from './cut-briefs.ts';
import { type Queue, readQueue, setAsideUnreadableQueue, writeQueue } from './queue.ts';
import { openProject } from '../../inspect/progress/sources.ts';
import { type SliceOptions, recut, refreshQueue } from './subdivide.ts';
import { symbolCardsOf } from './symbol-cards.ts';

export interface RoundOptions extends SliceOptions {
  readonly workspaceRoot: string;
  /** Keep only this many briefs: those with the most mangled names. */
  readonly maxBriefs?: number;
}

/** Starts the next round: cuts today's code into briefs, and writes each as Markdown. */
export async function generateCleanupRound(options: RoundOptions): Promise<CleanupRound> {
  const workspace = await openProject(options.workspaceRoot);
  return withWorkspaceLock(workspace, async () => {
    const { queue, warnings } = await recut(workspace, await readQueue(workspace), options);
    const ranked = chooseBriefs(queue, {}).toSorted((a, b) => (b.mangled ?? 0) - (a.mangled ?? 0));
    const dropped = new Set(ranked.slice(options.maxBriefs ?? Infinity).map(({ id }) => id));
    const briefs = queue.briefs.filter(({ id }) => !dropped.has(id));
    const round = await publish(workspace, { ...queue, briefs, round: queue.round + 1 }, options);
    await appendEntry(workspace.root, {
      kind: 'tool-invocation',
      phase: 'cleanup',
      summary: `Started cleanup round ${round.round} with ${countOf(round.briefs.length, 'brief')}`,
    });
    return { ...round, warnings };
  });
}

/** Brings the open briefs and their Markdown up to date, without starting a new round. */
export async function writeCleanupBriefs(
  options: Job & { readonly workspaceRoot: string },
): Promise<CleanupRound> {
  const workspace = await openProject(options.workspaceRoot);
  return withWorkspaceLock(workspace, async () => {
    const warnings = await setAsideUnreadableQueue(workspace);
    const queue = await refreshQueue(workspace, options);
    const round = await publish(workspace, { ...queue, round: Math.max(queue.round, 1) }, options);
    return { ...round, warnings };
  });
}

async function publish(workspace: Workspace, queue: Queue, job: Job): Promise<CleanupRound> {
  const folder = workspacePath(workspace, '.lab', 'briefs');
  const open = chooseBriefs(queue, {});
  // Other tools and people keep files here too.
  for (const file of await listFiles(folder)) {
    if (/^b-[\da-f]{10}\.md$/.test(file)) await fs.rm(path.join(folder, file));
  }
  for await (const [studied, briefs] of studyBriefs(workspace, open, job)) {
    for (const brief of briefs) {
      await writeAtomic(path.join(folder, briefFileName(brief)), renderBrief(studied, brief));
    }
  }
  await writeQueue(workspace, queue);
  return { round: queue.round, briefs: open, folder, warnings: [] };
}

export function briefFileName({ id }: CutBrief): string {
  return portableName(`${id}.md`);
}

export async function showBrief(workspaceRoot: string, id: string): Promise<BriefDetail> {
  const workspace = await openProject(workspaceRoot);
  const brief = chooseBriefs(await readQueue(workspace), { briefIds: [id] })[0] as CutBrief;
  const studied = await studyFile(
    workspace,
    brief.file,
    await loadEffectiveAllowlist({ workspaceRoot }),
  );
  const { start, end, fileHash } = brief.region;
  if (studied.hash !== fileHash) {
    throw new DrydockError('stale-brief', `The code of ${id} has changed. Run \`drydock briefs\`.`);
  }
  return {
    markdown: renderBrief(studied, brief),
    code: studied.source.text.slice(start, end),
    cards: symbolCardsOf(studied, brief),
  };
}
