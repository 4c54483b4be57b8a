import { PROGRESS_FILE, PROGRESS_VERSION, appliedWorkSchema } from '../cleanup/handoff.ts';
import {
  type CompletedWork,
  QUEUE_FILE,
  completeBriefs,
  queueSchema,
  readQueue,
  writeQueue,
} from '../cleanup/queue.ts';
import type { MergeMode, PlannedWork } from '../../protocol/merge.ts';
import { sha256OfJson } from '../../support/hash.ts';
import { formatJson, parseJson, readJsonIfExists, readJsonIfValid } from '../../support/json.ts';
import { linksOf } from '../../prove/verify/links.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import type { Contents } from './tree-view.ts';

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

/** The edits with the records that belong in the same change, so that undo takes them back too. */
export async function withBookkeeping(
  workspace: Workspace,
  change: { mode: MergeMode; mergeId: string; edits: Contents; work: readonly PlannedWork[] },
): Promise<Contents> {
  const { mode, mergeId, work } = change;
  const edits = new Map(change.edits);
  // A queue that cannot be read must stop the merge now, rather than after the commit.
  const returnedQueue = edits.get(QUEUE_FILE);
  const queue = returnedQueue
    ? parseJson(returnedQueue, queueSchema, QUEUE_FILE)
    : await readQueue(workspace);
  if (returnedQueue && work.length > 0) {
    edits.set(
      QUEUE_FILE,
      Buffer.from(formatJson(completeBriefs(queue, completedOf(work), mergeId))),
    );
  }
  if (mode === 'anchored' && work.length > 0) {
    const live = await readJsonIfExists(workspacePath(workspace, PROGRESS_FILE), appliedWorkSchema);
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
  const queue = await readQueue(workspace);
  const known = new Set(queue.briefs.map(({ id }) => id));
  const earlier = (listed ? listed.applied : []).flatMap(({ id, briefId = id, summary }) =>
    briefId === undefined || known.has(briefId) ? [] : { briefId, summary },
  );
  const closed = completeBriefs(queue, [...completedOf(work), ...earlier], mergeId);
  if (sha256OfJson(closed) !== sha256OfJson(queue)) await writeQueue(workspace, closed);
}
