import { appendEntry } from '../../workspace/ledger/append.ts';
import { withBrowser } from '../../browser/page/browser.ts';
import { donorSite } from '../../workspace/site.ts';
import { type DonorRuns, runDonor } from '../parity/donor-runs.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import type { ExploreResult } from '../../protocol/operations/parity.ts';
import { EXPLORE_BUDGET, MAX_SCENARIO_STEPS } from '../../protocol/scenario.ts';
import {
  fingerprintOfScenario,
  requireReplaceable,
  saveScenario,
} from '../../browser/scenario/store.ts';
import { countOf } from '../../support/text.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { Budget } from './budget.ts';
import { type Tour, comparedActions, describeAction, scenarioOf, trimmed } from './tour.ts';
import { wander } from './wander.ts';

export interface ExploreOptions extends BrowserChoice, Job {
  readonly name?: string;
  /** The most steps to try. */
  readonly actions?: number;
  /** It tries no more after this long. */
  readonly seconds?: number;
  readonly seed?: number;
}

/** How often one action is taken out before the scenario is cut short at it instead. */
const MAX_REMOVALS = 2;
const TOUR_STEPS = 60;
const PATIENCE = 60;
/** With no more steps than this, the controls in view use them all up. */
const FEW_STEPS = 20;

/** The first state that proves nothing, with the reason. */
function firstDoubt({
  references,
  fault,
}: DonorRuns): { state: number; reason: string } | undefined {
  for (const [state, { unstable, isBlank }] of references.entries()) {
    if (unstable[0])
      return { state, reason: `the donor is unstable after it (${unstable[0].message})` };
    if (isBlank) return { state, reason: 'the donor shows nothing after it' };
  }
  return fault ? { state: references.length, reason: fault } : undefined;
}

/** As many tours as a scenario has room for. */
function fitting(tours: readonly Tour[]): Tour[] {
  let room = MAX_SCENARIO_STEPS - 1;
  return tours.filter((tour) => {
    room -= 1 + tour.flatMap(({ steps }) => steps).length + comparedActions([tour]).length;
    return room >= 0;
  });
}

/** Takes out the actions after which the donor does not agree with itself. */
async function keepRepeatable(
  found: readonly Tour[],
  play: (tours: readonly Tour[]) => Promise<DonorRuns>,
  leftOut: string[],
): Promise<readonly Tour[]> {
  let tours = found;
  for (let removals = 0; tours.length > 0; removals++) {
    const runs = await play(tours);
    const doubt = firstDoubt(runs);
    // Trouble on the first screen is not an action's fault, and parity will report it.
    const action = doubt && comparedActions(tours)[doubt.state - 1];
    if (!action) break;
    const at = tours.findIndex((tour) => tour.includes(action));
    const tour = tours[at] as Tour;
    const isLastChance = removals >= MAX_REMOVALS;
    const endsTour = isLastChance || doubt.state === runs.references.length;
    // Where the donor is steady again at the next state, the action stays for the sake of what follows.
    const passes = runs.references[doubt.state + 1]?.unstable.length === 0;
    const index = tour.indexOf(action);
    const kept = passes && !endsTour ? [{ ...action, isWorthComparing: false }] : [];
    const rest = tour.toSpliced(index, endsTour ? tour.length : 1, ...kept);
    tours = tours
      .toSpliced(at, isLastChance ? tours.length : 1, trimmed(rest))
      .filter(({ length }) => length > 0);
    leftOut.push(
      `${describeAction(action)}${endsTour ? ', and what followed it' : ''}: ${doubt.reason}`,
    );
  }
  return tours;
}

/** Explores the donor, and keeps the actions that reach new code and can be repeated. */
export function exploreDonor(
  workspace: Workspace,
  options: ExploreOptions = {},
): Promise<ExploreResult> {
  const { name = 'explored', seed = 1, signal, onProgress } = options;
  const { actions = EXPLORE_BUDGET.steps, seconds = EXPLORE_BUDGET.seconds } = options;
  return withBrowser(options, async (browser) => {
    await requireReplaceable(workspace, name);
    const leftOut: string[] = [];
    const budget = new Budget(actions, seconds);
    const found: Tour[] = [];
    const wandering = wander(workspace, browser, await donorSite(workspace), {
      budget,
      seed,
      tourSteps: TOUR_STEPS,
      patience: PATIENCE,
      readsCode: actions > FEW_STEPS,
      signal,
      onProgress,
      onLeftOut: (reason) => leftOut.push(reason),
    });
    for await (const tour of wandering) found.push(tour);
    const effort = { stepsTried: budget.used, ranOutOfTime: budget.isOutOfTime };
    const tours = await keepRepeatable(
      fitting(found),
      (some) => runDonor(workspace, browser, scenarioOf(name, some), options),
      leftOut,
    );
    const scenario = scenarioOf(name, tours);
    const file = await saveScenario(workspace, {
      ...scenario,
      generatedAs: fingerprintOfScenario(scenario),
    });
    await appendEntry(workspace.root, {
      kind: 'tool-invocation',
      phase: 'parity',
      summary: `Explored the donor in ${countOf(tours.flat().length, 'action')}`,
      details: { file, seed, leftOut, ...effort },
    });
    return { scenario, file, states: comparedActions(tours).length + 1, leftOut, ...effort };
  });
}
