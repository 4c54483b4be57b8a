import { FIRST_STATE } from '../../browser/scenario/store.ts';
import { type Scenario, type Step, describeStep, scenarioSchema } from '../../protocol/scenario.ts';
import { shorten } from '../../support/text.ts';

/** A move as it was made. */
export interface Action {
  readonly steps: readonly Step[];
  /** False for one that only leads on to others. */
  readonly isWorthComparing: boolean;
  /** Fewer steps that may do the same from a fresh start, the shortest first. */
  readonly shortcuts: readonly (readonly Step[])[];
}

/** The actions from one fresh start. No tour depends on another. */
export type Tour = readonly Action[];

export function describeAction({ steps }: Pick<Action, 'steps'>): string {
  const telling = steps.filter((step, index) => index === 0 || !('mode' in step));
  const [first, last] = [telling[0], telling.at(-1)] as [Step, Step];
  return first === last
    ? describeStep(first)
    : `${describeStep(last)}, after: ${describeStep(first)}`;
}

export function comparedActions(tours: readonly Tour[]): Action[] {
  return tours.flat().filter(({ isWorthComparing }) => isWorthComparing);
}

/** It has a state for the first screen, and one for each action that is worth comparing. */
export function scenarioOf(name: string, tours: readonly Tour[]): Scenario {
  const steps: Step[] = [{ do: 'open' }, { do: 'state', name: FIRST_STATE }];
  let states = 0;
  for (const [index, tour] of tours.entries()) {
    if (index > 0) steps.push({ do: 'open', fresh: true });
    for (const action of tour) {
      steps.push(...action.steps);
      if (action.isWorthComparing)
        steps.push({ do: 'state', name: shorten(`${++states}. ${describeAction(action)}`, 60) });
    }
  }
  // What has no value is not saved, and must not count in a fingerprint or a cache's key.
  const stored: unknown = JSON.parse(JSON.stringify({ source: 'explored', steps }));
  return { name, ...scenarioSchema.parse(stored) };
}

/** Without the actions at its end that lead to nothing. */
export function trimmed(tour: Tour): Tour {
  return tour.slice(0, tour.findLastIndex(({ isWorthComparing }) => isWorthComparing) + 1);
}
