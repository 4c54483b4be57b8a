// Plays steps on both sides, as cheaply as parity's comparison allows.
import type { Browser } from 'playwright-core';
import type { Job } from '../../../protocol/operation.ts';
import type { Scenario } from '../../../protocol/scenario.ts';
import type { Site } from '../../../workspace/site.ts';
import type { ScriptRun } from '../../coverage/collect.ts';
import type { Evidence } from '../../parity/evidence.ts';
import { type Recording, recordScenario } from '../../parity/record.ts';
import { Reference } from '../../parity/reference.ts';

export interface Outcome {
  /** The first state at which the candidate seems to differ. */
  readonly differsAt?: number;
  readonly comparedStates: number;
  /** What ran in the candidate. */
  readonly scripts: readonly ScriptRun[];
}

const LEAST_STEP_TIMEOUT_MS = 30_000;

export class Trials {
  /** The donor has differed from itself, so one run of it says too little. */
  isDonorNoisy = false;
  /** A step that takes several times the donor's whole run is not going to end. */
  stepTimeoutMs = Number(process.env.DRYDOCK_STEP_TIMEOUT_MS) || LEAST_STEP_TIMEOUT_MS;
  private readonly browser: Browser;
  private readonly sites: { readonly donor: Site; readonly candidate: Site };
  private readonly job: Job;

  constructor(browser: Browser, sites: Trials['sites'], { signal, onProgress }: Job) {
    this.browser = browser;
    this.sites = sites;
    this.job = { signal, onProgress };
  }

  private async playDonor(scenario: Scenario): Promise<Recording> {
    const recording = await recordScenario(this.browser, this.sites.donor, scenario, {
      ...this.job,
      label: 'Donor',
    });
    if (!process.env.DRYDOCK_STEP_TIMEOUT_MS)
      this.stepTimeoutMs = Math.max(this.stepTimeoutMs, 5 * recording.durationMs);
    return recording;
  }

  /** A suspicion, which parity still has to confirm. */
  async compare(scenario: Scenario): Promise<Outcome> {
    const first = await this.playDonor(scenario);
    const second = this.isDonorNoisy ? await this.playDonor(scenario) : first;
    const reached = Math.min(first.states.length, second.states.length);
    if (reached === 0) return { comparedStates: 0, scripts: [] };
    let differsAt: number | undefined;
    const { states, scripts } = await recordScenario(this.browser, this.sites.candidate, scenario, {
      ...this.job,
      label: 'Candidate',
      coverage: 'blocks',
      stepTimeoutMs: this.stepTimeoutMs,
      stopAt: (evidence, index) => {
        const runs = [first.states[index], second.states[index]] as [Evidence, Evidence];
        const { differences } = new Reference(...runs, scenario.tolerance).compare(evidence);
        if (differences.length > 0) differsAt = index;
        return differences.length > 0 || index + 1 === reached;
      },
    });
    if (states.length < reached) differsAt ??= states.length;
    return { differsAt, comparedStates: states.length, scripts };
  }
}
