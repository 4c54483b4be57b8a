import type { CoverageSummary } from './change.ts';
import type { UnansweredAt } from './recording.ts';
import type { Issue, Verdict } from './report.ts';
import type { Mask, Tolerance } from './scenario.ts';
import type { SearchSummary } from './search.ts';

/** What parity compares at each state. */
export type ParityChannel =
  | 'steps'
  | 'errors'
  | 'pixels'
  | 'text'
  | 'snapshot'
  | 'requests'
  | 'storage'
  | 'messages'
  | 'downloads'
  | 'clipboard'
  | 'history'
  | 'dialogs'
  | 'defaults'
  | 'audio'
  | 'webgl';

export interface ParityDifference {
  readonly channel: ParityChannel;
  readonly message: string;
  /** Lines that only one side has. */
  readonly donorOnly?: readonly string[];
  readonly candidateOnly?: readonly string[];
}

export interface ParityState {
  readonly scenario: string;
  readonly name: string;
  readonly verdict: Verdict;
  /** The steps since the state before, in words. */
  readonly actions: readonly string[];
  readonly differences: readonly ParityDifference[];
  /** What differs and seldom matters: the names of classes, or the order of keys in JSON. */
  readonly minor?: readonly ParityDifference[];
  /** What differed between two runs of the same code, and so proves nothing. */
  readonly unstable: readonly ParityDifference[];
  /** Why some drawing or effect could not be compared. */
  readonly gaps?: readonly string[];
  /** The donor drew nothing here. */
  readonly blank: boolean;
  readonly pixels: {
    readonly total: number;
    readonly different: number;
    readonly unstable: number;
    readonly masked: number;
  };
  /** Workspace-relative PNG files. The candidate has none for a state that it never reached. */
  readonly pictures: {
    readonly donor: string;
    readonly candidate?: string;
    readonly difference?: string;
  };
}

export interface ScenarioSummary {
  readonly name: string;
  readonly masks: readonly Mask[];
  readonly tolerance: Tolerance;
  readonly donorWasCached: boolean;
}

export interface FileCoverage extends CoverageSummary {
  readonly file: string;
  /** A digit for each function, in source order: 1 if it ran. Older reports lack it. */
  readonly ran?: string;
}

export interface Coverage extends CoverageSummary {
  readonly files: readonly FileCoverage[];
  /** The first of the changed functions that never ran; `message` is the function's name. */
  readonly changedNotRun: readonly Issue[];
}

export interface ParityReport {
  readonly schemaVersion: 'drydock-parity/v1';
  readonly runId: string;
  readonly createdAt: string;
  readonly verdict: Verdict;
  /** One line on why the verdict is not green. */
  readonly reason?: string;
  /** It is yellow for minor differences alone. */
  readonly isOnlyMinor?: boolean;
  readonly browser: string;
  /** The hash of the candidate tree that was tested. */
  readonly candidateHash: string;
  /** Set when the candidate did not build; there are then no states. */
  readonly buildError?: string;
  readonly scenarios: readonly ScenarioSummary[];
  readonly states: readonly ParityState[];
  readonly firstDifference?: ParityDifference & {
    readonly scenario: string;
    readonly state: string;
  };
  readonly coverage?: Coverage;
  readonly search?: SearchSummary;
  /** What the donor asked for, and neither a file nor the recording answered. */
  readonly unanswered?: readonly UnansweredAt[];
  readonly durationMs: number;
}
