import { z } from 'zod';
import { PROGRESS_FILE, PROGRESS_VERSION, appliedWorkSchema } from '../cleanup/handoff.ts';
import {
  type CompletedWork,
  QUEUE_FILE,
  completeBriefs,
  isQueueUnreadable,
  queueSchema,
  readQueue,
  setAsideUnreadableQueue,
  writeQueue,
} from '../cleanup/queue.ts';
import { refreshQueue } from '../cleanup/subdivide.ts';
import type { MergeMode, PlannedWork } from '../../protocol/merge.ts';
import { sha256OfJson } from '../../support/hash.ts';
import { formatJson, parseJson, readJsonIfValid } from '../../support/json.ts';
import { linksOf } from '../../prove/verify/links.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { setAside } from '../../workspace/set-aside.ts';
import type { Contents } from './tree-view.ts';

/** The workspace's own rows are carried over as they are. */
const storedWorkSchema = z.looseObject({ applied: z.array(z.unknown()).default([]) });

function readStoredWork(
  workspace: Workspace,
): Promise<z.infer<typeof storedWorkSchema> | undefined> {
  return readJsonIfValid(workspacePath(workspace, PROGRESS_FILE), storedWorkSchema);
}

function addsRows(mode: MergeMode, work: readonly PlannedWork[]): boolean {
  return mode === 'anchored' && work.length > 0;
}

function isSourcePath(file: string): boolean {
  return /^(src|public)\//.test(file) && !file.split('/').includes('..');
}

/** Verify follows the paths in this file, so a row must not bring in one that leads nowhere. */
function storedRow({ row, files }: PlannedWork): Record<string, unknown> {
  const fields = Object.entries(
    'files' in row ? { ...row, files: files.filter(isSourcePath) } : row,
  );
  return Object.fromEntries(
    fields.filter(([key, value]) =>
      linksOf(PROGRESS_FILE, { [key]: value })?.links.every(({ target }) => isSourcePath(target)),
    ),
  );
}

function completedOf(work: readonly PlannedWork[]): CompletedWork[] {
  return work.flatMap(({ briefId, summary, files }) =>
    briefId === undefined ? [] : { briefId, summary, file: files.find(isSourcePath) },
  );
}

/** Sets aside the records that a merge would replace and cannot read, with a warning for each. */
export async function setAsideUnreadableRecords(
  workspace: Workspace,
  mode: MergeMode,
  work: readonly PlannedWork[],
): Promise<string[]> {
  const warnings = await setAsideUnreadableQueue(workspace);
  if (!addsRows(mode, work) || (await readStoredWork(workspace))) return warnings;
  const copy = await setAside(workspace.root, PROGRESS_FILE);
  const warning = `${PROGRESS_FILE} could not be read. It is set aside as ${copy}, and begun anew.`;
  return copy ? [...warnings, warning] : warnings;
}

/** The edits with the records that belong in the same change, so that undo takes them back too. */
export async function withBookkeeping(
  workspace: Workspace,
  change: { mode: MergeMode; mergeId: string; edits: Contents; work: readonly PlannedWork[] },
): Promise<Contents> {
  const { mode, mergeId, work } = change;
  const edits = new Map(change.edits);
  const returnedQueue = edits.get(QUEUE_FILE);
  const queue = returnedQueue && parseJson(returnedQueue, queueSchema, QUEUE_FILE);
  if (queue && work.length > 0) {
    edits.set(
      QUEUE_FILE,
      Buffer.from(formatJson(completeBriefs(queue, completedOf(work), mergeId))),
    );
  }
  if (addsRows(mode, work)) {
    const live = await readStoredWork(workspace);
    const rows = [...(live?.applied ?? []), ...work.map(storedRow)];
    const applied = [...new Map(rows.map((row) => [sha256OfJson(row), row])).values()];
    edits.set(
      PROGRESS_FILE,
      Buffer.from(formatJson({ schemaVersion: PROGRESS_VERSION, ...live, applied })),
    );
  }
  return edits;
}

/** Marks briefs done, and adds the rows that the queue lacks for finished work. */
export async function closeBriefs(
  workspace: Workspace,
  mode: MergeMode,
  work: readonly PlannedWork[],
  mergeId: string,
): Promise<void> {
  const listed =
    mode === 'overlay' &&
    (await readJsonIfValid(workspacePath(workspace, PROGRESS_FILE), appliedWorkSchema));
  if (await isQueueUnreadable(workspace)) {
    await writeQueue(workspace, await refreshQueue(workspace, {}));
  }
  const queue = await readQueue(workspace);
  const known = new Set(queue.briefs.map(({ id }) => id));
  const earlier = (listed ? listed.applied : []).flatMap(({ id, briefId = id, summary }) =>
    briefId === undefined || known.has(briefId) ? [] : { briefId, summary },
  );
  const closed = completeBriefs(queue, [...completedOf(work), ...earlier], mergeId);
  if (sha256OfJson(closed) !== sha256OfJson(queue)) await writeQueue(workspace, closed);
}
