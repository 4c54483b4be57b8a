import type { Issue, Verdict } from './report.ts';

/** An input on which a function and its counterpart in the donor do different things. */
export interface CallDifference {
  /** Such as `qty = 10`. */
  readonly input: string;
  readonly aspect: 'result' | 'change' | 'page' | 'effect' | 'order';
  /** What each side does, in words: `returned ""`. */
  readonly was: string;
  readonly now: string;
  /** How the app came to pass this input, or else why it is only a warning. */
  readonly grounds: string;
}

export interface ComparedFunction extends Issue {
  /** That of the unit in the match report. */
  readonly id: string;
  readonly name: string;
  /** `differs` is red. The rest are yellow, since calls cannot prove two functions equal. */
  readonly outcome: 'differs' | 'warning' | 'no-difference' | 'not-called';
  /** How many calls were compared: those that the app made, and those with made-up inputs. */
  readonly calls: { readonly recorded: number; readonly generated: number };
  readonly difference?: CallDifference;
}

export interface OldAgainstNewReport {
  readonly schemaVersion: 'drydock-old-against-new/v1';
  readonly createdAt: string;
  readonly candidateHash: string;
  /** Green only when no function is unmatched. */
  readonly verdict: Verdict;
  readonly reason?: string;
  /** Those that differ come first. */
  readonly functions: readonly ComparedFunction[];
  readonly durationMs: number;
}

export const OLD_AGAINST_NEW_SECONDS = 240;
