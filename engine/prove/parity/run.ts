import {
  BUILD_FAILED,
  type BuildOptions,
  withCandidateSite,
} from '../../workspace/build/candidate-site.ts';
import type { ScriptRun } from '../coverage/collect.ts';
import {
  type CodeInventory,
  inventoryCode,
  measureCoverage,
  summariseCoverage,
} from '../coverage/measure.ts';
import { newRunId } from '../../workspace/ledger/append.ts';
import { withBrowser } from '../../browser/page/browser.ts';
import type { RequestRecord } from '../../browser/page/network.ts';
import type { Site } from '../../workspace/site.ts';
import type { BrowserChoice } from '../../protocol/operation.ts';
import type { ParityReport, ParityState, ScenarioSummary } from '../../protocol/parity.ts';
import type { UnansweredAt } from '../../protocol/recording.ts';
import type { Scenario } from '../../protocol/scenario.ts';
import { loadScenarios } from '../../browser/scenario/store.ts';
import { codeOf, messageOf } from '../../support/errors.ts';
import { countOf } from '../../support/text.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { recordVerdict } from '../../workspace/verdicts.ts';
import { doubtsAboutBackEnd, withoutRecordedData } from './back-end.ts';
import { type DonorOptions, runDonor } from './donor-runs.ts';
import { doubtsAboutCode } from './doubts.ts';
import { type JudgeOptions, judgeCandidate } from './judge.ts';
import { conclude, reportStates } from './states.ts';
import { saveReport } from './store.ts';

export interface ParityOptions extends BrowserChoice, BuildOptions, DonorOptions, JudgeOptions {
  /** The names of the scenarios to run. The default is all of them. */
  readonly scenarios?: readonly string[];
}

type Findings = Omit<
  ParityReport,
  'schemaVersion' | 'runId' | 'createdAt' | 'candidateHash' | 'durationMs'
>;

/** Builds the candidate, compares it with the donor, and records the report. */
export async function checkParity(
  workspace: Workspace,
  options: ParityOptions = {},
): Promise<ParityReport> {
  const startedAt = new Date();
  const scenarios = await loadScenarios(workspace, options.scenarios);
  const candidateHash = await hashCandidate(workspace);
  // It runs beside the build, which uses one core. The page will want all of them.
  const inventory = inventoryCode(workspace, options.signal);
  const inventorySettled = Promise.allSettled([inventory]);
  const findings = await withCandidateSite(workspace, { ...options, candidateOnly: true }, (site) =>
    compareSites(workspace, site, scenarios, inventory, options),
  )
    .catch(asBuildFailure)
    .finally(() => inventorySettled);
  const report: ParityReport = {
    schemaVersion: 'drydock-parity/v1',
    runId: newRunId(),
    createdAt: startedAt.toISOString(),
    candidateHash,
    ...findings,
    durationMs: Date.now() - startedAt.getTime(),
  };
  const names = scenarios.map(({ name }) => name).join(', ');
  const isPartial = (await loadScenarios(workspace)).some(
    ({ name }) => !scenarios.some((run) => run.name === name),
  );
  await recordVerdict(workspace, {
    subkind: isPartial ? 'partial' : undefined,
    validator: 'parity',
    phase: 'parity',
    verdict: report.verdict,
    summary:
      report.reason ??
      `The same as the donor in ${countOf(report.states.length, 'state')} (${names})`,
    runId: report.runId,
    candidateHash,
    resultPath: await saveReport(workspace, report),
    metrics: {
      states: report.states.length,
      coverage: report.coverage && summariseCoverage(report.coverage),
    },
  });
  return report;
}

function asBuildFailure(error: unknown): Findings {
  if (codeOf(error) !== BUILD_FAILED) throw error;
  const buildError = messageOf(error);
  const reason = buildError
    .split('\n')
    .filter((line) => line.trim())
    .slice(0, 3)
    .join(' ');
  return { verdict: 'red', reason, buildError, browser: '', scenarios: [], states: [] };
}

function compareSites(
  workspace: Workspace,
  site: Site,
  scenarios: readonly Scenario[],
  inventory: Promise<CodeInventory>,
  options: ParityOptions,
): Promise<Findings> {
  return withBrowser(options, async (browser) => {
    const summaries: ScenarioSummary[] = [];
    const states: ParityState[] = [];
    const scripts: ScriptRun[] = [];
    const requests: RequestRecord[] = [];
    const doubts: string[] = [];
    const unanswered: UnansweredAt[] = [];
    for (const scenario of scenarios) {
      const { name, masks, tolerance } = scenario;
      const donor = await runDonor(workspace, browser, scenario, options);
      if (donor.fault) doubts.push(`The donor could not finish ${name}: ${donor.fault}`);
      unanswered.push(...donor.unanswered);
      const judged = await judgeCandidate(browser, site, scenario, donor, options);
      summaries.push({ name, masks, tolerance, donorWasCached: donor.wasCached });
      states.push(...(await reportStates(workspace, scenario, judged.states)));
      scripts.push(...judged.scripts);
      requests.push(...judged.codeRequests);
      if (options.stopEarly && states.some(({ verdict }) => verdict === 'red')) break;
    }
    const coverage = await measureCoverage(workspace, site, scripts, await inventory);
    doubts.push(...doubtsAboutCode(requests, coverage, scripts.length));
    doubts.push(...(await doubtsAboutBackEnd(workspace, site, unanswered)));
    return {
      ...(await withoutRecordedData(conclude(states, doubts), site)),
      unanswered,
      browser: browser.version(),
      scenarios: summaries,
      states,
      coverage,
    };
  });
}
