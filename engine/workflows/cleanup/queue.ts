import { z } from 'zod';
import { walkLedger } from '../../workspace/ledger/read.ts';
import { type Brief, type BriefList, briefSchema } from '../../protocol/cleanup.ts';
import { exists, readIfExists } from '../../support/files.ts';
import { sha256 } from '../../support/hash.ts';
import { readJsonIfValid, withoutMisfits, writeJson } from '../../support/json.ts';
import { resolveInside } from '../../support/paths.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { setAside } from '../../workspace/set-aside.ts';
import { isCut } from './cut-briefs.ts';
import { openProject } from '../../inspect/progress/sources.ts';

export const QUEUE_FILE = 'cleanup-briefs.json';

export const queueSchema = z.preprocess(
  (data) => (Array.isArray(data) ? { briefs: data } : data),
  z.looseObject({
    schemaVersion: z.string().default('drydock-cleanup-briefs/v1'),
    round: z.number().default(0),
    /** The limit that the briefs were cut to, used again when their files change. */
    maxRegionBytes: z.number().optional(),
    briefs: z.array(briefSchema).default([]),
  }),
);

export type Queue = z.infer<typeof queueSchema>;

export function isOpen({ status }: Brief): boolean {
  return !['done', 'completed', 'applied'].includes(status);
}

/** What fits the schema of a queue that does not fit it whole, such as an older tool's. */
function salvage(data: unknown): Queue {
  const { briefs, ...rest } = Object(Array.isArray(data) ? { briefs: data } : data) as Queue;
  const rows = Array.isArray(briefs) ? briefs : [];
  return {
    ...(withoutMisfits(rest, queueSchema) as Queue),
    briefs: rows.flatMap((row) => withoutMisfits(row, briefSchema) ?? []),
  };
}

/** Whether there is a queue that Drydock cannot read whole. */
export async function isQueueUnreadable(workspace: Workspace): Promise<boolean> {
  const file = workspacePath(workspace, QUEUE_FILE);
  return (await exists(file)) && !(await readJsonIfValid(file, queueSchema));
}

/** Sets aside a queue that cannot be read whole, and gives a warning that says so. */
export async function setAsideUnreadableQueue(workspace: Workspace): Promise<string[]> {
  if (!(await isQueueUnreadable(workspace))) return [];
  const copy = await setAside(workspace.root, QUEUE_FILE);
  return [`${QUEUE_FILE} could not be read whole. It is set aside as ${copy}, and rebuilt.`];
}

/** The queue, with the briefs of merges that were undone open again. */
export async function readQueue(workspace: Workspace): Promise<Queue> {
  const stored = await readJsonIfValid(workspacePath(workspace, QUEUE_FILE), z.unknown());
  const queue = queueSchema.safeParse(stored).data ?? salvage(stored);
  if (!queue.briefs.some(({ mergeId }) => mergeId)) return queue;
  const undone = await findUndoneMerges(workspace);
  const briefs = queue.briefs.flatMap((brief) => {
    if (!brief.mergeId || !undone.has(brief.mergeId)) return brief;
    return brief.synthesized ? [] : { ...brief, status: 'queued', mergeId: undefined };
  });
  return { ...queue, briefs };
}

export async function writeQueue(workspace: Workspace, queue: Queue): Promise<void> {
  await setAsideUnreadableQueue(workspace);
  await writeJson(workspacePath(workspace, QUEUE_FILE), queue);
}

/** The run ids of cleanup changes that `undo` has reversed. */
export async function findUndoneMerges({ root }: Workspace): Promise<Set<string>> {
  const reversed = new Set<string>();
  const runIds = new Set<string>();
  for await (const { id, undoes, runId } of walkLedger(root, 'cleanup')) {
    if (undoes) reversed.add(undoes);
    else if (runId && reversed.has(id)) runIds.add(runId);
  }
  return runIds;
}

/** Files that have changed or gone since their open briefs were cut. */
export async function findStaleFiles(workspace: Workspace, queue: Queue): Promise<Set<string>> {
  const hashes = new Map<string, string | undefined>();
  const stale = new Set<string>();
  for (const { file, region } of queue.briefs.filter(isOpen).filter(isCut)) {
    if (!hashes.has(file)) {
      const content = await readIfExists(await resolveInside(workspace.candidateRoot, file));
      hashes.set(file, content && sha256(content));
    }
    if (hashes.get(file) !== region.fileHash) stale.add(file);
  }
  return stale;
}

export async function listBriefs(options: {
  readonly workspaceRoot: string;
  readonly status?: string;
}): Promise<BriefList> {
  const workspace = await openProject(options.workspaceRoot);
  const queue = await readQueue(workspace);
  const stale = await findStaleFiles(workspace, queue);
  const briefs = queue.briefs
    .map((brief) =>
      isOpen(brief) && stale.has(brief.file ?? '') ? { ...brief, status: 'stale' } : brief,
    )
    .filter(({ status }) => status === (options.status ?? status));
  if (!(await isQueueUnreadable(workspace))) return { round: queue.round, briefs };
  const warning = `${QUEUE_FILE} cannot be read whole. \`drydock adopt\` sets it aside and rebuilds it.`;
  return { round: queue.round, briefs, warnings: [warning] };
}

export interface CompletedWork {
  readonly briefId: string;
  readonly summary?: string;
  readonly file?: string;
}

/** Marks briefs done, and adds a row for work that had none. Repeating it changes nothing. */
export function completeBriefs(
  queue: Queue,
  work: readonly CompletedWork[],
  mergeId: string,
): Queue {
  const briefs = new Map(queue.briefs.map((brief) => [brief.id, brief]));
  for (const { briefId: id, summary, file } of work) {
    const brief = briefs.get(id) ?? { id, title: summary, file, status: '', synthesized: true };
    if (isOpen(brief)) briefs.set(id, { ...brief, status: 'done', mergeId });
  }
  return { ...queue, briefs: [...briefs.values()] };
}
