import type { Browser } from 'playwright-core';
import { withCandidateSite } from '../../workspace/build/candidate-site.ts';
import { withPageSession } from '../../browser/page/session.ts';
import { type Site, donorSite } from '../../workspace/site.ts';
import type { Job } from '../../protocol/operation.ts';
import type { Scenario } from '../../protocol/scenario.ts';
import type { CaptureChoices } from '../../protocol/spector.ts';
import { playScenario, statesOf } from '../../browser/scenario/play.ts';
import { FIRST_SCREEN, FIRST_STATE, loadScenarios } from '../../browser/scenario/store.ts';
import { DrydockError } from '../../support/errors.ts';
import type { Workspace } from '../../workspace/layout.ts';
import type { Evidence } from './attestation/attest.ts';
import { readServed } from './attestation/entry-script.ts';
import { type CaptureRequest, captureHookedPage, hookSettingsFor } from './capture.ts';
import type { HookSettings } from './hook/api.ts';
import { surveyPage } from './page/collect.ts';
import { type HookedPage, hookPage } from './page/install.ts';

/** How to bring a served page to the state to capture. */
export interface Route {
  readonly scenario: Scenario;
  readonly state: string;
  readonly notes: readonly string[];
}

function listStates(scenarios: readonly Scenario[]): CaptureChoices['states'] {
  return scenarios.flatMap((scenario) =>
    statesOf(scenario).map(({ name }) => ({ scenario: scenario.name, state: name })),
  );
}

export async function statesToCapture(workspace: Workspace): Promise<CaptureChoices['states']> {
  return listStates(await loadScenarios(workspace));
}

/** A state that no scenario has is a name for the first screen, unless a scenario was chosen. */
export async function findRoute(
  workspace: Workspace,
  state: string,
  scenarioName?: string,
): Promise<Route> {
  const scenarios = await loadScenarios(workspace, scenarioName ? [scenarioName] : []);
  const scenario = scenarios.find((one) => statesOf(one).some(({ name }) => name === state));
  if (scenario) return { scenario, state, notes: [] };
  const known = [...new Set(listStates(scenarios).map((one) => one.state))].join(', ');
  if (scenarioName) {
    throw new DrydockError(
      'bad-input',
      `The scenario ${scenarioName} has no state “${state}”. Choose from: ${known}.`,
    );
  }
  const note = `No scenario has a state “${state}”, so this is the first screen. The states are: ${known}.`;
  return { scenario: FIRST_SCREEN, state: FIRST_STATE, notes: state === FIRST_STATE ? [] : [note] };
}

export async function withSite<Result>(
  workspace: Workspace,
  donor: boolean,
  job: Job,
  work: (site: Site) => Promise<Result>,
): Promise<Result> {
  return donor ? work(await donorSite(workspace)) : withCandidateSite(workspace, job, work);
}

/** Plays a scenario on the virtual clock, as parity does, and captures at the state. */
export async function captureScenario(
  browser: Browser,
  site: Site,
  { scenario, state, notes }: Route,
  request: CaptureRequest,
  { signal, onProgress, stepTimeoutMs }: Job & { readonly stepTimeoutMs?: number },
): Promise<Evidence> {
  const atState = <Result>(
    settings: Partial<HookSettings>,
    work: (hooked: HookedPage) => Promise<Result>,
  ): Promise<Result> =>
    withPageSession(browser, site, { signal, stepTimeoutMs }, async (session) => {
      const hooked = await hookPage(session.page, settings);
      await playScenario(session, scenario, ({ name }) => name !== state);
      return session.guard(work(hooked));
    });

  onProgress?.({ step: 'capture', message: `Playing ${scenario.name} up to “${state}”` });
  let pictureFrames: number[] = [];
  if (request.options.capturePictures) {
    // Learning which frame is the last and playing again is far quicker than picturing them all.
    const surveys = await atState({ keepUploads: false }, surveyPage);
    pictureFrames = surveys.flatMap(({ frames }) => frames);
    onProgress?.({ step: 'capture', message: 'Playing it again, for the pictures' });
  }
  return atState({ ...hookSettingsFor(request), pictureFrames }, (hooked) =>
    captureHookedPage(hooked, { ...request, notes, readServed: (url) => readServed(site, url) }),
  );
}
