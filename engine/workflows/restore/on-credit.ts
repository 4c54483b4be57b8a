// Restore lets its steps in first, and proves them all at once. This record outlives a kill, so
// that `resume` knows which changes are still to be proved, and what the gate said before them.
import fs from 'node:fs/promises';
import { z } from 'zod';
import type { GateReport } from '../../protocol/change.ts';
import type { FileChangeRecord } from '../../protocol/ledger.ts';
import { codeOf } from '../../support/errors.ts';
import { readJsonIfValid, writeJson } from '../../support/json.ts';
import type { FileEdits } from '../../workspace/edits.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { loadVersions } from '../../workspace/transaction.ts';
import { findUndoableChange, undoLastChange, walkChangesInEffect } from '../../workspace/undo.ts';

const CREDIT_FILE = '.lab/restore-unproved.json';

const creditSchema = z.looseObject({
  schemaVersion: z.literal('drydock-restore-unproved/v1'),
  /** The ledger entry of the last change that is proved. */
  after: z.string().optional(),
  candidateHash: z.string(),
  gate: z.custom<GateReport>((value) => Array.isArray(Object(value).checks)),
});

export type Credit = z.infer<typeof creditSchema>;

export async function openCredit(
  workspace: Workspace,
  proof: Pick<Credit, 'candidateHash' | 'gate'>,
): Promise<Credit> {
  const after = (await findUndoableChange(workspace))?.id;
  const credit: Credit = { schemaVersion: 'drydock-restore-unproved/v1', after, ...proof };
  await writeJson(workspacePath(workspace, CREDIT_FILE), credit, { durable: true });
  return credit;
}

export function readCredit(workspace: Workspace): Promise<Credit | undefined> {
  return readJsonIfValid(workspacePath(workspace, CREDIT_FILE), creditSchema);
}

export function closeCredit(workspace: Workspace): Promise<void> {
  return fs.rm(workspacePath(workspace, CREDIT_FILE), { force: true });
}

/** A change, by its ledger entry, and the step that made it. */
export interface StepChange {
  readonly id: string;
  readonly step: string;
}

export type Owed = StepChange & { readonly files: readonly FileChangeRecord[] };

/** The unproved changes that are in effect, oldest first. */
export async function listOnCredit(workspace: Workspace, { after }: Credit): Promise<Owed[]> {
  const owed: Owed[] = [];
  for await (const { id, details, changes: files = [] } of walkChangesInEffect(workspace)) {
    const step = details?.restoreStep;
    if (id === after || step === 'seed') break;
    if (typeof step === 'string') owed.unshift({ id, step, files });
  }
  return owed;
}

/**
 * Finds by halving how many of the changes can stay, given that all together cannot. `judge` gets
 * the edits that take the candidate back to the end of a step, and gives its report if that passes.
 */
export async function findSoundStart(
  workspace: Workspace,
  owed: readonly Owed[],
  before: GateReport,
  judge: (edits: FileEdits) => Promise<GateReport | undefined>,
): Promise<{ count: number; gate: GateReport }> {
  let sound = { count: 0, gate: before };
  let ends = [...owed.keys()].filter((at) => at > 0 && owed[at]?.step !== owed[at - 1]?.step);
  while (ends.length > 0) {
    const count = ends[Math.floor(ends.length / 2)] ?? 0;
    // Newest first, so that each file ends up with its oldest version.
    const records = owed
      .slice(count)
      .flatMap(({ files }) => files)
      .reverse();
    const oldest = new Map(records.map((record) => [record.path, record]));
    const gate = await judge(await loadVersions(workspace, [...oldest.values()], 'before'));
    if (gate) sound = { count, gate };
    ends = ends.filter((end) => (gate ? end > count : end < count));
  }
  return sound;
}

/** Undoes changes from the newest on, and stops where later work would be lost. */
export async function undoSteps(
  { root }: Workspace,
  changes: readonly StepChange[],
): Promise<string[]> {
  const undone: string[] = [];
  for (const { id, step } of changes.toReversed()) {
    try {
      await undoLastChange({ workspaceRoot: root, change: id });
    } catch (error) {
      if (['not-latest', 'edited-since'].includes(codeOf(error) ?? '')) break;
      throw error;
    }
    undone.push(step);
  }
  return undone;
}
