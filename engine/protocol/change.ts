import type { MatchSummary } from './match.ts';
import type { SearchSummary } from './search.ts';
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

export type GateStage = 'verify' | 'equiv' | 'match' | 'parity';

export interface GateCheck extends CheckResult {
  readonly stage: GateStage;
}

export interface GateReport {
  readonly verdict: Verdict;
  /** The stage that went red. Later stages did not run. Match is yellow at worst. */
  readonly failedStage?: Exclude<GateStage, 'match'>;
  /** One line on why the verdict is not green. */
  readonly reason?: string;
  readonly checks: readonly GateCheck[];
  /** The parity run behind the verdict; see the `parity.report` operation. */
  readonly parityRunId?: string;
  readonly coverage?: CoverageSummary;
  /** The evidence for each function. The `match.report` operation has what is open. */
  readonly match?: MatchSummary;
  readonly search?: SearchSummary;
}

export interface GatedChangeResult extends ChangeResult {
  readonly outcome: 'kept' | 'rolled-back' | 'unchanged' | 'dry-run';
  readonly verdict?: Verdict;
  readonly gate?: GateReport;
  /** A unified diff, on a dry run. */
  readonly diff?: string;
}
