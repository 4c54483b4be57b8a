// Restore lets its steps in first, and proves them all at once. This record outlives a kill, so
// that `resume` knows which changes are still to be proved, and what the gate said before them.
import fs from 'node:fs/promises';
import { z } from 'zod';
import type { GateReport } from '../../protocol/change.ts';
import { readJsonIfValid, writeJson } from '../../support/json.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { findUndoableChange, walkChangesInEffect } from '../../workspace/undo.ts';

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

/** The unproved changes that are in effect, oldest first. */
export async function listOnCredit(
  workspace: Workspace,
  { after }: Credit,
): Promise<{ id: string; step: string }[]> {
  const changes: { id: string; step: string }[] = [];
  for await (const { id, details } of walkChangesInEffect(workspace)) {
    const step = details?.restoreStep;
    if (id === after || step === 'seed') break;
    if (typeof step === 'string') changes.unshift({ id, step });
  }
  return changes;
}
