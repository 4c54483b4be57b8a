import type { PageSession } from '../page/session.ts';
import { type Scenario, describeStep } from '../../protocol/scenario.ts';
import { performStep } from './perform.ts';

export interface ReachedState {
  readonly name: string;
  /** The steps since the state before, in words. */
  readonly actions: readonly string[];
}

/** The states of a scenario, in order. */
export function statesOf({ steps }: Pick<Scenario, 'steps'>): ReachedState[] {
  const states: ReachedState[] = [];
  let actions: string[] = [];
  for (const step of steps) {
    if (step.do === 'state') {
      states.push({ name: step.name, actions });
      actions = [];
    } else {
      actions.push(describeStep(step));
    }
  }
  return states;
}

/** Plays the steps, and calls `onState` at each named state. It returns false to stop there. */
export async function playScenario(
  session: PageSession,
  scenario: Pick<Scenario, 'steps'>,
  onState: (state: ReachedState) => Promise<boolean | void> | boolean | void = () => true,
): Promise<void> {
  const states = statesOf(scenario);
  for (const step of scenario.steps) {
    if (step.do !== 'state') await performStep(session, step);
    else if ((await onState(states.shift() as ReachedState)) === false) return;
  }
}
