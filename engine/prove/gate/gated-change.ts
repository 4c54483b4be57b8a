import { appendProgressSnapshot } from '../../inspect/progress/history.ts';
import { appendEntry } from '../../workspace/ledger/append.ts';
import type { ChangeResult, GateReport, GatedChangeResult } from '../../protocol/change.ts';
import { DrydockError } from '../../support/errors.ts';
import type { FileEdits } from '../../workspace/edits.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { withStagedCandidate } from '../../workspace/staging.ts';
import { type Change, applyChange, readLiveFile } from '../../workspace/transaction.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { diffOfEdits } from './diff.ts';
import { type GateOptions, runGate } from './gate.ts';

export interface GatedChangeOptions extends GateOptions {
  /** Give the diff, and neither run the gate nor change anything. */
  readonly dryRun?: boolean;
}

export type Proposal = Pick<Change, 'edits' | 'renames' | 'removedSymbols'> &
  Pick<GateOptions, 'sourceFiles'>;

/** Runs the gate on a copy of the candidate with the proposal applied. */
export function tryProposal(
  workspace: Workspace,
  proposal: Proposal,
  options: GateOptions,
): Promise<GateReport> {
  const { edits, renames, removedSymbols, sourceFiles } = proposal;
  return withStagedCandidate(workspace, edits, (staged) =>
    runGate({ ...staged, pending: { renames, removedSymbols } }, { ...options, sourceFiles }),
  );
}

/** The lock keeps other commands out, but not an editor. */
export async function requireUnedited(
  workspace: Workspace,
  { summary }: Change,
  hash: string,
): Promise<void> {
  if ((await hashCandidate(workspace)) === hash) return;
  throw new DrydockError(
    'edited-since',
    `${workspace.root} was edited while “${summary}” was on trial, so it was not applied. Run it again.`,
  );
}

/** Applies a change that has passed the gate on the tree with the hash `testedOn`. */
export async function commitProved(
  workspace: Workspace,
  change: Change,
  testedOn: string,
): Promise<ChangeResult> {
  const result = await applyChange(workspace, change, () =>
    requireUnedited(workspace, change, testedOn),
  );
  await appendProgressSnapshot(workspace, { entryId: result.entryId });
  return result;
}

/** The edits that would change a file. */
export async function effectiveEdits(workspace: Workspace, edits: FileEdits): Promise<FileEdits> {
  const effective = new Map(edits);
  for (const [file, content] of edits) {
    const live = await readLiveFile(workspace, file);
    if (content === null ? !live : live?.equals(Buffer.from(content))) effective.delete(file);
  }
  return effective;
}

/** Tries a change on a staged copy. The live candidate changes only if the gate is not red. */
export async function applyGatedChange(
  workspace: Workspace,
  change: Change & Proposal,
  options: GatedChangeOptions = {},
): Promise<GatedChangeResult> {
  const edits = await effectiveEdits(workspace, change.edits);
  const unapplied = { entryId: null, summary: change.summary, files: [...edits.keys()] };
  if (options.dryRun)
    return { ...unapplied, outcome: 'dry-run', diff: await diffOfEdits(workspace, edits) };
  if (edits.size === 0) return { ...unapplied, outcome: 'unchanged' };

  return withWorkspaceLock(workspace, async () => {
    const testedOn = await hashCandidate(workspace);
    const gate = await tryProposal(workspace, { ...change, edits }, options);
    const { verdict } = gate;
    if (verdict !== 'red') {
      return {
        ...(await commitProved(workspace, { ...change, edits }, testedOn)),
        outcome: 'kept',
        verdict,
        gate,
      };
    }
    await appendEntry(workspace.root, {
      kind: 'note',
      subkind: 'automation',
      phase: change.phase,
      summary: `Rolled back: ${change.summary}`,
      body: gate.reason,
      details: { parityRunId: gate.parityRunId },
    });
    return { ...unapplied, outcome: 'rolled-back', verdict, gate };
  });
}
