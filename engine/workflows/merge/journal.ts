// The transaction alone changes the tree. This journal is for the records around it, so that a
// merge that was killed after its commit still gets them, and one killed before is marked so.
import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { MERGE_MODES, type MergeMode, decisionSchema } from '../../protocol/merge.ts';
import { unlessMissing } from '../../support/files.ts';
import { readJsonIfValid, writeJson } from '../../support/json.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';

export const JOURNAL_VERSION = 'drydock-merge-journal/v1';

export const PLACES = {
  overlay: {
    journals: '.ushman/.overlay-merge-journals',
    backups: '.ushman/.overlay-merge-backups',
    reports: '.ushman/merge-reports',
  },
  anchored: { journals: '.lab/merge/journals', backups: undefined, reports: '.lab/merge/reports' },
} as const;

const journalSchema = z.looseObject({
  schemaVersion: z.literal(JOURNAL_VERSION),
  /** The run id of the change in the ledger. */
  mergeId: z.string().regex(/^[\w-]+$/),
  planId: z.string(),
  mode: z.enum(MERGE_MODES),
  state: z.enum(['started', 'backed-up', 'committed', 'completed', 'rolled-back']),
  decision: decisionSchema,
  /** Workspace-relative. It holds the earlier version of each replaced or removed file. */
  backupFolder: z.string().optional(),
});

export type MergeJournal = z.infer<typeof journalSchema>;

export async function writeJournal(
  workspace: Workspace,
  journal: MergeJournal,
): Promise<MergeJournal> {
  const file = workspacePath(workspace, PLACES[journal.mode].journals, `${journal.mergeId}.json`);
  await writeJson(file, journal, { durable: true });
  return journal;
}

async function readJournals(workspace: Workspace, mode: MergeMode): Promise<MergeJournal[]> {
  const folder = workspacePath(workspace, PLACES[mode].journals);
  const journals: MergeJournal[] = [];
  for (const name of (await unlessMissing(fs.readdir(folder))) ?? []) {
    const journal =
      name.endsWith('.json') && (await readJsonIfValid(path.join(folder, name), journalSchema));
    if (journal) journals.push(journal);
  }
  return journals;
}

export async function findOpenJournals(workspace: Workspace): Promise<MergeJournal[]> {
  const journals = await Promise.all(MERGE_MODES.map((mode) => readJournals(workspace, mode)));
  return journals.flat().filter(({ state }) => state !== 'completed' && state !== 'rolled-back');
}
