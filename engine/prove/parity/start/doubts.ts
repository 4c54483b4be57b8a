import { type StartDoubt, describeDoubt } from '../../../protocol/first-screen.ts';
import type { Scenario } from '../../../protocol/scenario.ts';

export interface Start {
  readonly scenario: Scenario;
  readonly doubt?: StartDoubt;
}

function opensAtHome({ scenario: { steps } }: Start): boolean {
  return steps[0]?.do === 'open' && steps[0].url === undefined;
}

/**
 * One scenario that gets into the app is enough, as when it signs in. One that opens another page
 * may be there to test a not-found screen, and says nothing of the app's own address.
 */
export function doubtsAboutStart(starts: readonly Start[]): string[] {
  const judged = starts.some(opensAtHome) ? starts.filter(opensAtHome) : starts;
  const doubt = judged.every((start) => start.doubt) ? judged[0]?.doubt : undefined;
  return doubt ? [describeDoubt(doubt)] : [];
}
