import { BUILD_FAILED, summariseBuildError } from '../../workspace/build/candidate-site.ts';
import type { ScriptRun } from '../coverage/collect.ts';
import { inventoryCode, measureCoverage, summariseCoverage } from '../coverage/measure.ts';
import { type SearchOptions, searchForDifference } from '../explore/search/search.ts';
import { newRunId } from '../../workspace/ledger/append.ts';
import { withBrowser } from '../../browser/page/browser.ts';
import type { RequestRecord } from '../../browser/page/network.ts';
import type { MatchReport } from '../../protocol/match.ts';
import type { BrowserChoice } from '../../protocol/operation.ts';
import type { ParityReport, ParityState, ScenarioSummary } from '../../protocol/parity.ts';
import type { UnansweredAt } from '../../protocol/recording.ts';
import type { Scenario } from '../../protocol/scenario.ts';
import type { SearchSummary } from '../../protocol/search.ts';
import { FOUND_NAME, loadScenarios, scenariosOfSearch } from '../../browser/scenario/store.ts';
import { codeOf, messageOf } from '../../support/errors.ts';
import { countOf } from '../../support/text.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { recordVerdict } from '../../workspace/verdicts.ts';
import { doubtsAboutBackEnd, withoutRecordedData } from './back-end.ts';
import type { SourceFile } from '../coverage/attribute.ts';
import { type Judged, judgeMatch } from '../match/report.ts';
import {
  type BuildUnderWay,
  type Occasion,
  beginCheck,
  fileMatchReport,
  judgeFailedBuild,
  withBuildMatch,
} from '../match/run.ts';
import { type BuildMatch, compareBuild } from '../match/site/compare-build.ts';
import { type SourcingOptions, recordSourcedFiles, sourcesToTrust } from '../match/sourced.ts';
import { wasTested } from '../match/tested.ts';
import { type DonorOptions, runDonor } from './donor-runs.ts';
import { doubtsAboutCode } from './doubts.ts';
import { type JudgeOptions, judgeCandidate } from './judge.ts';
import { type Start, doubtsAboutStart } from './start/doubts.ts';
import { conclude, reportStates } from './states.ts';
import { loadReport, saveReport } from './store.ts';

export interface ParityOptions
  extends BrowserChoice, SourcingOptions, DonorOptions, JudgeOptions, SearchOptions {
  /** A build to use, in place of a new one. */
  readonly build?: BuildUnderWay;
  /** The names of the scenarios to run. The default is all of them. */
  readonly scenarios?: readonly string[];
  /** An earlier search, whose steps are played too. */
  readonly found?: SearchSummary;
  /** Where the scenarios agree and something does not match, looks for steps that differ. */
  readonly searches?: boolean;
}

type Findings = Omit<
  ParityReport,
  'schemaVersion' | 'runId' | 'createdAt' | 'candidateHash' | 'durationMs'
>;

export interface BuildProof {
  readonly match: MatchReport;
  readonly parity: ParityReport;
}

/** A difference that a search has found must not turn green because no scenario has its steps. */
async function foundInThisTree(workspace: Workspace): Promise<SearchSummary | undefined> {
  const { search, candidateHash } = (await loadReport(workspace)) ?? {};
  return search?.found && candidateHash === (await hashCandidate(workspace)) ? search : undefined;
}

/** Builds the candidate, compares it with the donor, and records the report. */
export async function checkParity(
  workspace: Workspace,
  options: ParityOptions = {},
): Promise<ParityReport> {
  const isWhole = !options.scenarios?.length && !options.found;
  const found = isWhole ? await foundInThisTree(workspace) : options.found;
  return (await proveBuild(workspace, { ...options, found })).parity;
}

/** Match and parity, on one build. Each tells the other something: what differs, and what ran. */
export async function proveBuild(
  workspace: Workspace,
  options: ParityOptions,
): Promise<BuildProof> {
  const occasion = await beginCheck(workspace, options);
  const scenarios = await loadScenarios(workspace, options.scenarios);
  scenarios.push(...(await scenariosOfSearch(workspace, options.found)));
  const sourceFiles = await sourcesToTrust(workspace, options);
  // It runs beside the build, which uses one core. The page will want all of them.
  const inventory = inventoryCode(workspace, options.signal);
  const inventorySettled = Promise.allSettled([inventory]);
  const [findings, judged] = await withBuildMatch(
    workspace,
    options,
    async (match): Promise<[Findings, Judged]> => {
      const { scripts, ...found } = await compareSites(
        workspace,
        match,
        scenarios,
        inventory,
        options,
      );
      const agrees =
        found.states.length > 0 && found.states.every(({ verdict }) => verdict === 'green');
      if (sourceFiles && agrees) {
        await recordSourcedFiles(workspace, match, sourceFiles, options.signal);
        match = await compareBuild(workspace, match.site, options);
        found.coverage = await measureCoverage(workspace, match, scripts, await inventory);
      }
      const runs = found.verdict === 'red' ? [] : scripts;
      return [found, await judgeMatch(match, (file, unit) => wasTested(file, unit, runs))];
    },
  )
    .catch((error: unknown): [Findings, Judged] => [asBuildFailure(error), judgeFailedBuild(error)])
    .finally(() => inventorySettled);
  return {
    match: await fileMatchReport(workspace, occasion, judged),
    parity: await fileParityReport(workspace, occasion, scenarios, findings),
  };
}

async function fileParityReport(
  workspace: Workspace,
  { startedAt, candidateHash }: Occasion,
  scenarios: readonly Scenario[],
  findings: Findings,
): Promise<ParityReport> {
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
  const reason = summariseBuildError(buildError);
  return { verdict: 'red', reason, buildError, browser: '', scenarios: [], states: [] };
}

function compareSites(
  workspace: Workspace,
  match: BuildMatch,
  scenarios: readonly Scenario[],
  inventory: Promise<SourceFile[]>,
  options: ParityOptions,
): Promise<Findings & { readonly scripts: readonly ScriptRun[] }> {
  const { site, files } = match;
  const hasChangedCode = files.some(({ findings }) => findings.some(({ changed }) => changed));
  const judging: JudgeOptions = { ...options, coverage: hasChangedCode ? 'blocks' : 'functions' };
  return withBrowser(options, async (browser) => {
    const summaries: ScenarioSummary[] = [];
    const states: ParityState[] = [];
    const scripts: ScriptRun[] = [];
    const requests: RequestRecord[] = [];
    const doubts: string[] = [];
    const unanswered: UnansweredAt[] = [];
    const starts: Start[] = [];
    for (const scenario of scenarios) {
      const { name, masks, tolerance } = scenario;
      const donor = await runDonor(workspace, browser, scenario, options);
      starts.push({ scenario, doubt: donor.startDoubt });
      if (donor.fault) doubts.push(`The donor could not finish ${name}: ${donor.fault}`);
      unanswered.push(...donor.unanswered);
      const judged = await judgeCandidate(browser, site, scenario, donor, judging);
      summaries.push({ name, masks, tolerance, donorWasCached: donor.wasCached });
      states.push(...(await reportStates(workspace, scenario, judged.states)));
      scripts.push(...judged.scripts);
      requests.push(...judged.codeRequests);
      if (options.stopEarly && states.some(({ verdict }) => verdict === 'red')) break;
    }
    // Sources from a map or a package are not expected to match.
    const maySearch =
      options.searches && !options.sourceFiles && !states.some(({ verdict }) => verdict === 'red');
    const isDonorNoisy = states.some(({ unstable }) => unstable.length > 0);
    const search = maySearch
      ? await searchForDifference(
          workspace,
          browser,
          { match, scenarios, scripts, isDonorNoisy },
          options,
        )
      : undefined;
    scripts.push(...(search?.scripts ?? []));
    if (search?.found) {
      const { name, masks, tolerance } = search.found.scenario;
      summaries.push({ name, masks, tolerance, donorWasCached: false });
      states.push(...(await reportStates(workspace, search.found.scenario, search.found.states)));
    }
    const coverage = await measureCoverage(workspace, match, scripts, await inventory);
    doubts.unshift(...doubtsAboutStart(starts));
    doubts.push(...doubtsAboutCode(requests, coverage, scripts.length));
    doubts.push(...(await doubtsAboutBackEnd(workspace, site, unanswered)));
    const isFoundAgain = states.find(({ verdict }) => verdict === 'red')?.scenario === FOUND_NAME;
    return {
      ...(await withoutRecordedData(conclude(states, doubts), site)),
      unanswered,
      browser: browser.version(),
      scenarios: summaries,
      states,
      coverage,
      search: search?.summary ?? (isFoundAgain ? options.found : undefined),
      scripts,
    };
  });
}
