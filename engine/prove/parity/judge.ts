import { isDeepStrictEqual } from 'node:util';
import type { Browser } from 'playwright-core';
import type { Site } from '../../workspace/site.ts';
import type { Job } from '../../protocol/operation.ts';
import type { ParityDifference } from '../../protocol/parity.ts';
import type { Scenario } from '../../protocol/scenario.ts';
import { findClassRenames, renameInScenario } from './class-renames.ts';
import type { DonorRuns } from './donor-runs.ts';
import type { Evidence } from './evidence.ts';
import { type RecordOptions, type Recording, recordScenario } from './record.ts';
import type { Comparison, Reference } from './reference.ts';

export interface JudgedState extends Comparison {
  readonly reference: Reference;
  /** Undefined where the candidate did not get this far. */
  readonly evidence?: Evidence;
  /** What the candidate got wrong in one run and right in the next. */
  readonly flaky?: readonly ParityDifference[];
}

export interface JudgeOptions extends Job, Pick<RecordOptions, 'coverage'> {
  /** End at the first state that differs. For callers that need only the verdict. */
  readonly stopEarly?: boolean;
}

interface Attempt extends Pick<Recording, 'scripts' | 'codeRequests'> {
  readonly states: JudgedState[];
}

const LEAST_STEP_TIMEOUT_MS = 30_000;

function differs({ differences }: JudgedState): boolean {
  return differences.length > 0;
}

async function attempt(
  browser: Browser,
  site: Site,
  scenario: Scenario,
  donor: DonorRuns,
  options: JudgeOptions & Pick<RecordOptions, 'label'>,
): Promise<Attempt> {
  const states: JudgedState[] = [];
  const { fault, scripts, codeRequests } = await recordScenario(browser, site, scenario, {
    ...options,
    coverage: options.coverage ?? 'functions',
    // A step that takes several times the donor's whole run is not going to end.
    stepTimeoutMs:
      Number(process.env.DRYDOCK_STEP_TIMEOUT_MS) ||
      Math.max(LEAST_STEP_TIMEOUT_MS, donor.durationMs * 5),
    stopAt: (evidence, index) => {
      const reference = donor.references[index] as Reference;
      states.push({ reference, evidence, ...reference.compare(evidence) });
      return (
        states.length === donor.references.length ||
        (options.stopEarly === true && states.some(differs))
      );
    },
  });
  const reference = donor.references[states.length];
  if (fault && reference) {
    const message = `The candidate could not go on where the donor did: ${fault}`;
    const pixels = reference.picture.count(undefined);
    states.push({ reference, pixels, differences: [{ channel: 'steps', message }] });
  }
  return { states, scripts, codeRequests };
}

/** A step or mask that names a class must find it under its new name. */
function followRenames(scenario: Scenario, { states }: Attempt): Scenario {
  const renames = states.flatMap(({ reference, evidence }) =>
    evidence ? [...findClassRenames(reference.evidence, evidence)] : [],
  );
  return renameInScenario(scenario, new Map(renames));
}

/** Runs the candidate. A difference is red only if a second run differs from the donor too. */
export async function judgeCandidate(
  browser: Browser,
  site: Site,
  scenario: Scenario,
  donor: DonorRuns,
  options: JudgeOptions,
): Promise<Attempt> {
  if (donor.references.length === 0) return { states: [], scripts: [], codeRequests: [] };
  const first = await attempt(browser, site, scenario, donor, { ...options, label: 'Candidate' });
  if (!first.states.some(differs)) return first;
  const renamed = followRenames(scenario, first);
  if (!isDeepStrictEqual(renamed, scenario))
    return judgeCandidate(browser, site, renamed, donor, options);
  const again = { ...options, label: 'Candidate again', stopEarly: true };
  const second = await attempt(browser, site, scenario, donor, again);
  if (second.states.some(differs)) return first;
  const states = second.states.map((state, index) => ({
    ...state,
    flaky: first.states[index]?.differences,
  }));
  return { ...second, states };
}
