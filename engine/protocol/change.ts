import type { CheckResult, Verdict } from './report.ts';

export interface ChangeResult {
  /** The ledger entry that records the change. Null when no file differed. */
  readonly entryId: string | null;
  readonly summary: string;
  readonly files: readonly string[];
}

export interface CoverageSummary {
  readonly totalFunctions: number;
  readonly ranFunctions: number;
  /** Functions that differ from the donor's by more than names and layout, and never ran. */
  readonly changedNotRunCount: number;
}

export type GateStage = 'verify' | 'equiv' | 'parity';

export interface GateCheck extends CheckResult {
  readonly stage: GateStage;
}

export interface GateReport {
  readonly verdict: Verdict;
  /** The stage that went red. Later stages did not run. */
  readonly failedStage?: GateStage;
  /** One line on why the verdict is not green. */
  readonly reason?: string;
  readonly checks: readonly GateCheck[];
  /** The parity run behind the verdict; see the `parity.report` operation. */
  readonly parityRunId?: string;
  readonly coverage?: CoverageSummary;
}

export interface GatedChangeResult extends ChangeResult {
  readonly outcome: 'kept' | 'rolled-back' | 'unchanged' | 'dry-run';
  readonly verdict?: Verdict;
  readonly gate?: GateReport;
  /** A unified diff, on a dry run. */
  readonly diff?: string;
}
