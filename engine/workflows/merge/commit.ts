import path from 'node:path';
import { appendProgressSnapshot } from '../../inspect/progress/history.ts';
import { appendEntries, newRunId } from '../../workspace/ledger/append.ts';
import { walkLedger } from '../../workspace/ledger/read.ts';
import type { LedgerDraft, LedgerEntry } from '../../protocol/ledger.ts';
import type { Decision, MergePlan } from '../../protocol/merge.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { codeOf, messageOf } from '../../support/errors.ts';
import { exists, removeTree, writeAtomic } from '../../support/files.ts';
import { tagFiles } from '../../support/git-tag.ts';
import { writeJson } from '../../support/json.ts';
import { countOf, listSome, shorten } from '../../support/text.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { applyChange, recoverIfInterrupted } from '../../workspace/transaction.ts';
import { type FileHashes, fingerprintOf } from '../../workspace/tree.ts';
import { closeBriefs, setAsideUnreadableRecords, withBookkeeping } from './bookkeeping.ts';
import {
  JOURNAL_VERSION,
  type MergeJournal,
  PLACES,
  findOpenJournals,
  writeJournal,
} from './journal.ts';
import { MANIFEST_FILE, hashTree, saveManifest, withChanges } from './manifest.ts';
import { findPlan, readPlanned, savePlan } from './plan-store.ts';
import { Refusal } from './refusal.ts';
import { writeResultFiles } from './result-files.ts';
import { type Selection, loadEdits, select } from './selection.ts';

/** The hashes of the live tree, which must be the one that the plan was made from. */
export async function requirePlannedTree(
  workspace: Workspace,
  plan: MergePlan,
): Promise<FileHashes> {
  const hashes = await hashTree(workspace);
  if (fingerprintOf(hashes) === plan.treeHash) return hashes;
  throw new Refusal(
    'plan-stale',
    `The candidate has changed since plan ${plan.id} was made. Plan the returns again, and review that.`,
  );
}

export interface Committed {
  readonly plan: MergePlan;
  readonly reportPath?: string;
  readonly warnings: readonly string[];
}

/** Applies a plan that has passed the gate. */
export function commitPlan(
  workspace: Workspace,
  plan: MergePlan,
  passed: Decision,
): Promise<Committed> {
  return withWorkspaceLock(workspace, async () => {
    const hashes = await requirePlannedTree(workspace, plan);
    const { mode } = plan;
    const mergeId = newRunId();
    const selection = select(plan, passed.excluded);
    const planned = await loadEdits(workspace, plan, selection);
    const warnings = await setAsideUnreadableRecords(workspace, mode, selection.work);
    const edits = await withBookkeeping(workspace, {
      mode,
      mergeId,
      edits: planned,
      work: selection.work,
    });

    const gitTag = `pre-merge-${mergeId}`;
    const untagged = await tagFiles(workspace.root, Object.keys(hashes), gitTag);
    if (untagged) warnings.push(`No git tag was made: ${untagged}.`);
    const { backups } = PLACES[mode];
    let journal = await writeJournal(workspace, {
      schemaVersion: JOURNAL_VERSION,
      mergeId,
      planId: plan.id,
      mode,
      state: 'started',
      backupFolder: backups && `${backups}/${mergeId}`,
      decision: {
        ...passed,
        at: new Date().toISOString(),
        outcome: 'applied',
        mergeId,
        gitTag: untagged ? undefined : gitTag,
      },
    });
    await backUp(workspace, plan, selection, journal);
    journal = await writeJournal(workspace, { ...journal, state: 'backed-up' });

    const { entryId } = await applyChange(workspace, {
      summary: `Merged ${shorten(listSome(plan.returns), 150)} (${countOf(selection.files.length, 'file')})`,
      phase: 'cleanup',
      edits,
      runId: mergeId,
      renames: selection.renames,
      details: {
        planId: plan.id,
        mode,
        verdict: passed.gate?.verdict,
        excluded: selection.excluded,
      },
    });
    const decision = { ...journal.decision, entryId: entryId ?? undefined };
    try {
      journal = await writeJournal(workspace, { ...journal, state: 'committed', decision });
      return {
        ...(await finish(workspace, plan, journal, withChanges(hashes, selection.files))),
        warnings,
      };
    } catch (error) {
      // The tree is the new one, and saying otherwise would be false. The next merge tries again.
      warnings.push(`The merge is applied, but its records are not complete: ${messageOf(error)}`);
      return { plan: { ...plan, decision }, warnings };
    }
  });
}

async function backUp(
  workspace: Workspace,
  plan: MergePlan,
  { files }: Selection,
  { backupFolder }: MergeJournal,
): Promise<void> {
  if (!backupFolder) return;
  await mapLimit(files, FILE_CONCURRENCY, async ({ path: file, before }) => {
    const content = await readPlanned(workspace, plan, before);
    if (content) await writeAtomic(workspacePath(workspace, backupFolder, file), content);
  });
}

async function entriesOf(
  { root }: Workspace,
  { mergeId, decision }: MergeJournal,
): Promise<LedgerEntry[]> {
  const entries: LedgerEntry[] = [];
  for await (const entry of walkLedger(root, 'cleanup')) {
    if (entry.ts < decision.at) break;
    if (entry.runId === mergeId) entries.push(entry);
  }
  return entries;
}

/** Writes what follows a commit. Each step may be repeated, so a kill here loses nothing. */
async function finish(
  workspace: Workspace,
  plan: MergePlan,
  journal: MergeJournal,
  hashes?: FileHashes,
): Promise<Omit<Committed, 'warnings'>> {
  const { mergeId, mode, decision } = journal;
  const { work } = select(plan, decision.excluded);
  const patches = work.map(({ source, briefId, summary, files, row }): LedgerDraft => ({
    kind: 'agent-patch',
    phase: 'cleanup',
    runId: mergeId,
    summary: shorten(summary ?? `Finished ${briefId ?? 'a piece of work'} in ${source}`, 200),
    links: { briefId, changeEntryId: decision.entryId },
    details: { briefId, source, files, planId: plan.id, row },
  }));
  const written = (await entriesOf(workspace, journal)).filter(
    ({ kind }) => kind === 'agent-patch',
  );
  if (patches.length > written.length)
    await appendEntries(workspace.root, patches.slice(written.length));
  await closeBriefs(workspace, mode, work, mergeId);
  if (hashes && (mode === 'overlay' || (await exists(workspacePath(workspace, MANIFEST_FILE))))) {
    await saveManifest(workspace.root, hashes);
  }
  // After a kill the tree may have moved on, and then these would not be about it.
  if (hashes && mode === 'overlay' && decision.gate)
    await writeResultFiles(workspace, decision.gate);
  if (decision.entryId) await appendProgressSnapshot(workspace, { entryId: decision.entryId });
  const decided = { ...plan, decision };
  const reportPath = await writeReport(workspace, decided, mergeId);
  await savePlan(workspace, decided);
  await writeJournal(workspace, { ...journal, state: 'completed' });
  return { plan: decided, reportPath };
}

export async function writeReport(
  workspace: Workspace,
  plan: MergePlan,
  id: string,
): Promise<string> {
  const { decision, mode, normalizationActions } = plan;
  const reportPath = workspacePath(workspace, PLACES[mode].reports, `${id}.json`);
  await writeJson(reportPath, {
    schemaVersion: 'drydock-merge-report/v1',
    mode,
    outcome: mode === 'overlay' && decision?.outcome === 'applied' ? 'accepted' : decision?.outcome,
    applied: decision?.outcome === 'applied',
    ...decision?.rejection,
    normalizationActions,
    plan,
  });
  return reportPath;
}

/** Completes or closes the journals of merges that were killed. A running merge is left alone. */
export async function resumeMerges(workspace: Workspace): Promise<void> {
  if ((await findOpenJournals(workspace)).length === 0) return;
  await recoverIfInterrupted(workspace);
  const resume = async (): Promise<void> => {
    for (const journal of await findOpenJournals(workspace)) await resumeOne(workspace, journal);
  };
  await withWorkspaceLock(workspace, resume, 0).catch((error: unknown) => {
    if (codeOf(error) !== 'locked') throw error;
  });
}

async function resumeOne(workspace: Workspace, journal: MergeJournal): Promise<void> {
  const change = (await entriesOf(workspace, journal)).find(({ changeId }) => changeId);
  if (!change && journal.state !== 'committed') {
    const { backups } = PLACES[journal.mode];
    if (backups) await removeTree(path.join(workspace.root, backups, journal.mergeId));
    await writeJournal(workspace, { ...journal, state: 'rolled-back', backupFolder: undefined });
    return;
  }
  const committed = { ...journal, decision: { ...journal.decision, entryId: change?.id } };
  const plan = await findPlan(workspace, journal.planId);
  // The manifest is left as it is: the ledger explains how the tree has moved on from it.
  if (plan) await finish(workspace, plan, committed);
  else await writeJournal(workspace, { ...committed, state: 'completed' });
}
