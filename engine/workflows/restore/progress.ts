import { z } from 'zod';
import { walkLedger } from '../../workspace/ledger/read.ts';
import type { RestoreReport, RestoreStep } from '../../protocol/operations/restore.ts';
import { readJsonIfValid, writeJson } from '../../support/json.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';

const REPORT_FILE = '.lab/restore.json';
const REPORT_VERSION = 'drydock-restore/v1';

export function saveRestoreReport(workspace: Workspace, report: RestoreReport): Promise<void> {
  const stored = { schemaVersion: REPORT_VERSION, ...report, workspaceRoot: undefined };
  return writeJson(workspacePath(workspace, REPORT_FILE), stored);
}

export async function loadRestoreReport(workspace: Workspace): Promise<RestoreReport | null> {
  const schema = z.looseObject({
    schemaVersion: z.literal(REPORT_VERSION),
    steps: z.array(z.unknown()),
  });
  const stored = await readJsonIfValid(workspacePath(workspace, REPORT_FILE), schema);
  return stored ? { ...(stored as unknown as RestoreReport), workspaceRoot: workspace.root } : null;
}

/** Until this run saves its own report, the last one must not vouch for the changes that it makes. */
export async function withdrawRestoreVerdict(workspace: Workspace): Promise<void> {
  const earlier = await loadRestoreReport(workspace);
  if (earlier?.verdict !== 'green') return;
  const reason =
    'A later run has not reached its verdict. If it was cut short, run `drydock resume`.';
  await saveRestoreReport(workspace, { ...earlier, verdict: 'yellow', reason });
}

/** The steps that need not run again: they were kept or rolled back, and not undone since. */
export async function findFinishedSteps(workspace: Workspace): Promise<Map<string, RestoreStep>> {
  const finished = new Map<string, RestoreStep>();
  const undoneIds = new Set<string>();
  const reopened = new Set<string>();
  // Newest first, so an undo is met before the step that it reopens.
  for await (const { id, undoes, details, changeId } of walkLedger(workspace.root)) {
    if (undoes) undoneIds.add(undoes);
    const takenBack = undoneIds.has(id) ? [] : (details?.reopensSteps as string[] | undefined);
    for (const step of takenBack ?? []) reopened.add(step);
    const result = details?.result as RestoreStep | undefined;
    const name = details?.restoreStep;
    if (typeof name !== 'string' || reopened.has(name)) continue;
    if (changeId) {
      if (undoneIds.has(id)) finished.delete(name);
      reopened.add(name);
    } else if (result && result.outcome !== 'skipped' && !finished.has(name)) {
      finished.set(name, result);
    }
  }
  return finished;
}
