// Looks for steps after which a candidate with unmatched units behaves otherwise than the donor.
import type { Browser } from 'playwright-core';
import { FOUND_NAME, saveFoundScenario } from '../../../browser/scenario/store.ts';
import type { SearchSummary } from '../../../protocol/search.ts';
import {
  SEARCH_BUDGET,
  type Scenario,
  type Step,
  describeStep,
} from '../../../protocol/scenario.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { donorSite } from '../../../workspace/site.ts';
import type { ScriptRun } from '../../coverage/collect.ts';
import type { BuildMatch } from '../../match/site/compare-build.ts';
import { hasStarted, wasTested } from '../../match/tested.ts';
import { type DonorOptions, runDonor } from '../../parity/donor-runs.ts';
import { type JudgedState, judgeCandidate } from '../../parity/judge.ts';
import { Budget } from '../budget.ts';
import { type Tour, comparedActions, scenarioOf } from '../tour.ts';
import { wander } from '../wander.ts';
import { type SideName, aimAt, listUnmatched } from './aim.ts';
import { shrink } from './shrink.ts';
import { Trials } from './trial.ts';

export interface SearchOptions {
  /** Hears of each tour that showed no difference, with what it ran in the candidate. */
  readonly onAgreed?: (tour: Scenario, scripts: readonly ScriptRun[]) => void;
  /** The most steps to try. 0 turns the search off. */
  readonly searchSteps?: number;
  readonly searchSeconds?: number;
  readonly seed?: number;
}

/** A difference that parity has confirmed. */
export interface Found {
  readonly scenario: Scenario;
  readonly states: readonly JudgedState[];
  readonly mayBeAccepted: boolean;
}

export interface SearchResult {
  readonly summary: SearchSummary;
  /** A difference that makes the gate red. */
  readonly found?: Found;
  /** What ran in the candidate with no difference seen. */
  readonly scripts: readonly ScriptRun[];
}

/** What is known from the workspace's own scenarios. */
export interface Groundwork {
  readonly match: BuildMatch;
  readonly scenarios: readonly Scenario[];
  readonly scripts: readonly ScriptRun[];
  readonly isDonorNoisy: boolean;
}

/** Short tours bring the first comparison soon. */
const TOUR_STEPS = 20;
const PATIENCE = 12;
const DONOR_SHARE = 0.75;
const MAX_SHRINK_TRIALS = 30;

class Search {
  readonly scripts: ScriptRun[] = [];
  comparedStates = 0;
  /** Differences that did not repeat, or where the donor did not agree with itself. */
  unconfirmed = 0;
  readonly trials: Trials;
  private readonly workspace: Workspace;
  private readonly browser: Browser;
  private readonly ground: Groundwork;
  private readonly options: SearchOptions & DonorOptions;

  constructor(
    workspace: Workspace,
    browser: Browser,
    ground: Groundwork,
    trials: Trials,
    options: Search['options'],
  ) {
    this.workspace = workspace;
    this.browser = browser;
    this.ground = ground;
    this.trials = trials;
    this.options = options;
  }

  /** What any scenario masks or tolerates is not held against the candidate here either. */
  private scenarioOf(tour: Tour): Scenario {
    const { scenarios } = this.ground;
    const most = (limit: 'pixels' | 'colour'): number =>
      Math.max(0, ...scenarios.map(({ tolerance }) => tolerance[limit]));
    const masks = scenarios.flatMap((scenario) => scenario.masks);
    return {
      ...scenarioOf(FOUND_NAME, [tour]),
      masks,
      tolerance: { pixels: most('pixels'), colour: most('colour') },
    };
  }

  private endingWith(steps: readonly Step[]): Scenario {
    return this.scenarioOf(
      steps.length > 0 ? [{ steps, isWorthComparing: true, shortcuts: [] }] : [],
    );
  }

  /** Parity's own test: two runs of each side. */
  private async confirm(scenario: Scenario): Promise<Found | undefined> {
    const { workspace, browser, options } = this;
    const donor = await runDonor(workspace, browser, scenario, options);
    const { signal, onProgress } = options;
    const { states, scripts } = await judgeCandidate(
      browser,
      this.ground.match.site,
      scenario,
      donor,
      { signal, onProgress, stopEarly: true },
    );
    if (donor.references.some(({ unstable }) => unstable.length > 0))
      this.trials.isDonorNoisy = true;
    const state = states.find(({ differences }) => differences.length > 0);
    // Where the donor wavers, two runs of it cannot show all that it may do.
    const isSteady = ({ channel }: { channel: string }): boolean =>
      !state?.reference.unstable.some((unstable) => unstable.channel === channel);
    return state?.differences.some(isSteady)
      ? { scenario, states, mayBeAccepted: this.ranAcceptedCode(scripts) }
      : undefined;
  }

  /** Coverage tells only of functions, so any other accepted unit may have had a part. */
  private ranAcceptedCode(scripts: readonly ScriptRun[]): boolean {
    const { files, accepted } = this.ground.match;
    return files.some((file) =>
      file.findings.some(
        (unit) =>
          accepted.has(unit.id) && (unit.kind !== 'function' || hasStarted(file, unit, scripts)),
      ),
    );
  }

  private async fewestSteps(tour: Tour): Promise<readonly Step[]> {
    const budget = new Budget(
      MAX_SHRINK_TRIALS,
      this.options.searchSeconds ?? SEARCH_BUDGET.seconds,
    );
    // The scenarios have compared the first screen already.
    const known = new Map([['[]', false]]);
    const stillDiffers = async (steps: readonly Step[]): Promise<boolean> => {
      const key = JSON.stringify(steps);
      if (!known.has(key)) {
        budget.used++;
        known.set(key, (await this.trials.compare(this.endingWith(steps))).differsAt !== undefined);
      }
      return known.get(key) === true;
    };
    let steps: readonly Step[] = tour.flatMap((action) => action.steps);
    for (const shortcut of tour.at(-1)?.shortcuts ?? []) {
      if (shortcut.length < steps.length && (await stillDiffers(shortcut))) steps = shortcut;
    }
    return shrink(steps, stillDiffers, () => !budget.isSpent);
  }

  async examine(tour: Tour): Promise<Found | undefined> {
    const wasNoisy = this.trials.isDonorNoisy;
    const { differsAt, comparedStates, scripts } = await this.trials.compare(this.scenarioOf(tour));
    this.comparedStates += comparedStates;
    if (differsAt === undefined) {
      this.options.onAgreed?.(this.scenarioOf(tour), scripts);
      return void this.scripts.push(...scripts);
    }
    const last = comparedActions([tour])[differsAt - 1];
    const upTo = tour.slice(0, last ? tour.indexOf(last) + 1 : 0);
    const fewest = await this.fewestSteps(upTo);
    const isShorter = fewest.length < upTo.flatMap(({ steps }) => steps).length;
    const found =
      (await this.confirm(this.endingWith(fewest))) ??
      (isShorter ? await this.confirm(this.scenarioOf(upTo)) : undefined);
    if (found) return found;
    if (this.trials.isDonorNoisy && !wasNoisy) return this.examine(tour);
    this.unconfirmed++;
    return undefined;
  }
}

/** Undefined if there is nothing to search for. */
export async function searchForDifference(
  workspace: Workspace,
  browser: Browser,
  ground: Groundwork,
  options: SearchOptions & DonorOptions,
): Promise<SearchResult | undefined> {
  const {
    searchSteps = SEARCH_BUDGET.steps,
    searchSeconds = SEARCH_BUDGET.seconds,
    seed = 1,
  } = options;
  const { signal, onProgress } = options;
  const units = listUnmatched(ground.match);
  if (units.length === 0 || searchSteps === 0) return undefined;
  const sites = { donor: await donorSite(workspace), candidate: ground.match.site };
  const trials = new Trials(browser, sites, options);
  trials.isDonorNoisy = ground.isDonorNoisy;
  const search = new Search(workspace, browser, ground, trials, options);
  const whole = new Budget(searchSteps, searchSeconds);

  let found: Found | undefined;
  const lookIn = async (side: SideName, budget: Budget): Promise<void> => {
    const aim = await aimAt(workspace, units, side, signal);
    const stepTimeoutMs = side === 'candidate' ? trials.stepTimeoutMs : undefined;
    const settings = {
      budget,
      seed,
      aim,
      tourSteps: TOUR_STEPS,
      patience: PATIENCE,
      readsCode: true,
    };
    for await (const tour of wander(workspace, browser, sites[side], {
      ...settings,
      stepTimeoutMs,
      signal,
      onProgress,
    })) {
      found = (await search.examine(tour)) ?? found;
      if (found && !found.mayBeAccepted) return;
    }
  };
  // The donor shows what the candidate has lost. Only the candidate shows the way to what it has gained.
  const share = new Budget(Math.ceil(searchSteps * DONOR_SHARE), searchSeconds);
  await lookIn('donor', share);
  whole.used = share.used;
  const ran = [...ground.scripts, ...search.scripts];
  const hasUnrunCode = units.some(
    ({ file, finding }) => finding.changed?.length && !wasTested(file, finding, ran),
  );
  if (!found && hasUnrunCode && !whole.isSpent) await lookIn('candidate', whole);

  const { comparedStates, unconfirmed, scripts } = search;
  const effort = {
    units: units.length,
    seed,
    steps: whole.used,
    states: comparedStates,
    unconfirmed,
  };
  const summary = { ...effort, ranOutOfTime: !found && whole.isOutOfTime };
  if (!found) return { summary, scripts };
  const steps = found.scenario.steps
    .slice(1)
    .filter((step) => step.do !== 'state')
    .map(describeStep);
  const file = await saveFoundScenario(workspace, found.scenario);
  const { mayBeAccepted } = found;
  return {
    summary: { ...summary, found: { steps, file, mayBeAccepted } },
    found: mayBeAccepted ? undefined : found,
    scripts,
  };
}
