/** The gate's search for steps after which code that does not match behaves differently. */
export interface SearchSummary {
  /** How many unmatched units it aimed at. */
  readonly units: number;
  readonly seed: number;
  readonly steps: number;
  /** How many states it compared. */
  readonly states: number;
  /** Differences that did not repeat, or where the donor did not agree with itself. */
  readonly unconfirmed: number;
  readonly ranOutOfTime: boolean;
  readonly found?: {
    /** In words. */
    readonly steps: readonly string[];
    /** Workspace-relative: a scenario with those steps. */
    readonly file: string;
    /** It may come from a change that an operator has accepted, and so is not red. */
    readonly mayBeAccepted: boolean;
  };
}

export function describeSearch({
  steps,
  states,
  unconfirmed,
  ranOutOfTime,
  found,
}: SearchSummary): string {
  const effort = `${steps} ${steps === 1 ? 'step' : 'steps'}`;
  if (found) {
    const doubt = found.mayBeAccepted ? ', which may come from an accepted change' : '';
    return `The search found a difference in ${effort}${doubt}.`;
  }
  return [
    `The search tried ${effort}, compared ${states} ${states === 1 ? 'state' : 'states'} and found no difference.`,
    ranOutOfTime && 'It ran out of time.',
    unconfirmed > 0 && `It set aside ${unconfirmed} that could not be repeated.`,
  ]
    .filter(Boolean)
    .join(' ');
}
