import type { LedgerPhase } from '../../protocol/ledger.ts';
import type { Assumption } from '../../protocol/match.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import type { RestoreStep } from '../../protocol/operations/restore.ts';
import type { Workspace } from '../../workspace/layout.ts';
import type { Change } from '../../workspace/transaction.ts';
import type { Part } from './sift.ts';

export interface StepOptions extends BrowserChoice, Job {
  /** False keeps to the first screen. */
  readonly explore?: boolean;
  /** The names of steps to leave for a later `resume`. */
  readonly skip?: readonly string[];
  /** Consent to fetch packages from the user's npm registry. */
  readonly fetchVendors?: boolean;
  /** How boldly new syntax is proposed. At every level, only what matches is kept. */
  readonly syntax?: 'proved' | 'minimal' | 'standard' | 'aggressive';
  /** Assumptions that match may not make. The workspace keeps them. */
  readonly refuse?: readonly Assumption[];
}

/** What every step is handed. */
export interface StepInput {
  readonly name: string;
  readonly workspace: Workspace;
  readonly options: StepOptions;
  /** Goes on each change, so that the ledger knows which step made it. */
  readonly stamp: Pick<Change, 'phase' | 'runId' | 'details'>;
}

export interface KeepOptions {
  readonly maxTrials?: number;
  /** What the kept parts did, in a line. */
  summarise(kept: readonly Part[]): string;
}

/** What a transform is handed. It proposes, and `keep` is its only way to change the candidate. */
export interface TransformInput extends StepInput {
  keep(parts: readonly Part[], options: KeepOptions): Promise<StepResult>;
}

export type StepResult = Omit<RestoreStep, 'name' | 'durationMs'>;

export interface Step<Input = StepInput> {
  readonly name: string;
  readonly phase: LedgerPhase;
  /** Its failure ends the restore. Any other step that fails is reported as skipped. */
  readonly isEssential?: boolean;
  run(input: Input): Promise<StepResult>;
}

export type Transform = Step<TransformInput>;

export function skipped(reason: string): StepResult {
  return { outcome: 'skipped', reason };
}

/** The result of a step that made several changes, one after another. */
export function combineResults(
  results: readonly StepResult[],
  notes: NonNullable<StepResult['leftOut']>,
  ifNone: string,
): StepResult {
  const leftOut = [...results.flatMap((result) => result.leftOut ?? []), ...notes];
  const kept = results.filter(({ outcome }) => outcome === 'kept');
  const reason = results.find(({ outcome, reason }) => outcome !== 'skipped' && reason)?.reason;
  if (kept.length > 0)
    return {
      outcome: 'kept',
      summary: kept.map(({ summary }) => summary).join('; '),
      reason,
      leftOut,
    };
  return reason ? { outcome: 'rolled-back', reason, leftOut } : { ...skipped(ifNone), leftOut };
}
