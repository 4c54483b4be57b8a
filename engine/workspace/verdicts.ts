import { appendEntry } from './ledger/append.ts';
import type { LedgerEntry, LedgerPhase, LedgerValidator } from '../protocol/ledger.ts';
import type { Verdict } from '../protocol/report.ts';
import { type Workspace, isStaged } from './layout.ts';
import { hashCandidate } from './tree.ts';

export interface VerdictRecord {
  readonly validator: LedgerValidator;
  readonly phase: LedgerPhase;
  readonly verdict: Verdict;
  readonly summary: string;
  /** `partial` marks a run of only some of the check, which can condemn but not clear. */
  readonly subkind?: 'partial';
  readonly runId?: string;
  readonly metrics?: Record<string, unknown>;
  readonly resultPath?: string;
  /** The hash of the candidate when the check began. The default is its hash now. */
  readonly candidateHash?: string;
}

/** Records a verdict with the tree that it is about, so that it is never shown for another. */
export async function recordVerdict(
  workspace: Workspace,
  { candidateHash, ...record }: VerdictRecord,
): Promise<LedgerEntry> {
  return appendEntry(workspace.root, {
    kind: 'validator-result',
    ...record,
    details: {
      candidateHash: candidateHash ?? (await hashCandidate(workspace)),
      staged: isStaged(workspace),
    },
  });
}
