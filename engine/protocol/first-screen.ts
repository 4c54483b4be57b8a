/** Why a donor is taken not to have started. */
export interface StartDoubt {
  readonly kind:
    | 'not-found'
    | 'error'
    | 'loading'
    | 'sign-in'
    | 'script'
    | 'left'
    | 'blank'
    | 'unread';
  /** What was seen, in a sentence. It may quote the donor. */
  readonly cause: string;
  readonly nextStep: string;
}

/** `.lab/first-screen.json`: what the donor shows when it is opened. */
export interface FirstScreen {
  readonly schemaVersion: 'drydock-first-screen/v1';
  readonly verdict: 'green' | 'yellow';
  /** The doubt, in one line. */
  readonly reason?: string;
  /** Where it was opened, from the root of its origin. */
  readonly address: string;
  /** A workspace-relative PNG. There is none of a page that hung or crashed. */
  readonly picture?: string;
  readonly doubt?: StartDoubt;
  /** Errors and failed requests of a donor that started all the same. */
  readonly mishaps: readonly string[];
}

export function describeDoubt({ kind, cause, nextStep }: StartDoubt): string {
  return `The donor ${kind === 'unread' ? 'may not have started' : 'did not start'}. ${cause} ${nextStep}`;
}
