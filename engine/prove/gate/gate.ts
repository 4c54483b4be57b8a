import { requireApprovedConfig } from '../../workspace/build/config-files.ts';
import { summariseCoverage } from '../coverage/measure.ts';
import { shareBrowser } from '../../browser/page/browser.ts';
import { type BuildUnderWay, matchWorkspace, withBuildUnderWay } from '../match/run.ts';
import type { Tour } from '../old-against-new/run.ts';
import type { ParityOptions } from '../parity/run.ts';
import type { GateCheck, GateReport } from '../../protocol/change.ts';
import type { MatchReport } from '../../protocol/match.ts';
import type { ParityReport } from '../../protocol/parity.ts';
import { type CheckResult, worstVerdict } from '../../protocol/report.ts';
import { releaseMemory } from '../../support/memory.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { recordVerdict } from '../../workspace/verdicts.ts';
import { withKeptFacts } from './kept-facts.ts';
import {
  type LastPlay,
  carriedOver,
  findLastPlay,
  rememberPlay,
  rememberReplay,
  termsOfPlay,
} from './last-play.ts';
import { reasonOf } from './reason.ts';
import {
  type SourceStageOptions,
  equivOfSources,
  equivStage,
  verifyStage,
} from './source-stages.ts';

export interface GateOptions extends ParityOptions, SourceStageOptions {
  /** Old against new plays no new step after this long. */
  readonly callSeconds?: number;
  /** False leaves parity out. */
  readonly parity?: boolean;
  /** False plays the page even if the build matches the one that was last played. */
  readonly carryOver?: boolean;
  /** Given all checks but parity, says whether the page is worth playing. */
  readonly playsIf?: (unplayed: GateReport) => Promise<boolean>;
}

function checkOfParity({ verdict, reason }: ParityReport): CheckResult {
  return { id: 'parity', title: 'Parity', verdict, issues: reason ? [{ message: reason }] : [] };
}

function judgeChecks(checks: readonly GateCheck[]): GateReport {
  const stage = checks.find(isRed)?.stage;
  return {
    verdict: worstVerdict(checks.map(({ verdict }) => verdict)),
    failedStage: stage === 'match' ? undefined : stage,
    reason: reasonOf(checks),
    checks,
  };
}

/** Runs verify and equiv again on an unchanged candidate, as after new fixtures. The rest stands. */
export async function refreshGate(
  workspace: Workspace,
  earlier: GateReport,
  options: GateOptions,
): Promise<GateReport> {
  const ofBuild = earlier.checks.filter(({ stage }) => stage === 'match' || stage === 'parity');
  if (ofBuild.length === 0) return earlier;
  const checks = await verifyStage(workspace, options);
  if (!checks.some(isRed))
    checks.push(...(await shareBrowser(options, () => equivStage(workspace, options))));
  const report = { ...earlier, ...judgeChecks([...checks, ...ofBuild]) };
  await rememberReplay(workspace, report);
  return report;
}

function isRed({ verdict }: CheckResult): boolean {
  return verdict === 'red';
}

function checkOfMatch({ verdict, reason, unmatched }: MatchReport): GateCheck {
  const issues = unmatched
    .filter(({ evidence }) => evidence !== 'accepted')
    .map(({ file, line, column, message }) => ({ file, line, column, message }));
  const check = { stage: 'match', id: 'match', title: 'Match', verdict } as const;
  // With no build there is nothing to compare. Whether that is a fault is for parity to say.
  return verdict === 'red'
    ? { ...check, verdict: 'yellow', issues, skipped: reason }
    : { ...check, issues };
}

function summaryOf({ verdict, functions, others }: MatchReport): GateReport['match'] {
  return verdict === 'red' ? undefined : { functions, others };
}

/** Verify, equiv, match and parity. It stops at the first stage that is red. */
export function runGate(workspace: Workspace, options: GateOptions = {}): Promise<GateReport> {
  return shareBrowser(options, async () => {
    await requireApprovedConfig(workspace, options.approvedConfig);
    // Planning a change may have filled the heap, and the build and the browser need room.
    await releaseMemory();
    return withBuildUnderWay(workspace, options, (build) =>
      withKeptFacts(workspace, () => runStages(workspace, { ...options, build })),
    );
  });
}

async function runStages(
  workspace: Workspace,
  options: GateOptions & { readonly build: BuildUnderWay },
): Promise<GateReport> {
  const checks = await verifyStage(workspace, options);
  if (checks.some(isRed)) return judgeChecks(checks);

  const usesPage = options.parity !== false;
  const ofSources = await equivOfSources(workspace, options);
  // A build that fails is for match and parity to report.
  const built = usesPage ? await options.build.match.catch(() => undefined) : undefined;
  const terms = built && (await termsOfPlay(workspace, built, options));
  const mayCarryOver = options.cache !== false && options.carryOver !== false;
  const lastPlay = terms && mayCarryOver ? await findLastPlay(workspace, terms) : undefined;
  checks.push(...(await equivStage(workspace, options, lastPlay, ofSources)));
  if (checks.some(isRed)) return judgeChecks(checks);

  options.onProgress?.({
    step: 'gate',
    message: `Running match${usesPage && !lastPlay ? ' and parity' : ''}`,
  });
  if (!usesPage || lastPlay || options.playsIf) {
    const match = await matchWorkspace(workspace, options);
    const unplayed = { ...judgeChecks([...checks, checkOfMatch(match)]), match: summaryOf(match) };
    if (lastPlay) return carryOver(workspace, unplayed, lastPlay, match.candidateHash);
    if (!usesPage || !(await options.playsIf?.(unplayed))) return unplayed;
  }
  const report = await play(workspace, checks, options);
  if (terms) {
    await rememberPlay(workspace, terms, report);
    if (!options.equiv) await rememberReplay(workspace, report);
  }
  return report;
}

async function play(
  workspace: Workspace,
  earlier: readonly GateCheck[],
  options: GateOptions,
): Promise<GateReport> {
  // Loaded only here, because a gate that carries the last play over does without them.
  const { proveBuild } = await import('../parity/run.ts');
  const { oldAgainstNewChecks } = await import('../old-against-new/gate-check.ts');
  const tours: Tour[] = [];
  const { match, parity } = await proveBuild(workspace, {
    ...options,
    searches: true,
    onAgreed: ({ steps }, scripts) => tours.push({ steps, scripts }),
  });
  const found: GateCheck = { ...checkOfParity(parity), stage: 'parity' };
  const check = (await options.rejudge?.(found, parity)) ?? found;
  // Sources from a map or a package are not expected to match.
  const calls =
    found.verdict === 'red' || options.sourceFiles
      ? []
      : await oldAgainstNewChecks(workspace, match, { ...options, tours });
  return {
    ...judgeChecks([...earlier, checkOfMatch(match), check, ...calls]),
    match: summaryOf(match),
    parityRunId: parity.runId,
    coverage: parity.coverage && summariseCoverage(parity.coverage),
    search: parity.search,
  };
}

async function carryOver(
  workspace: Workspace,
  unplayed: GateReport,
  lastPlay: LastPlay,
  candidateHash: string,
): Promise<GateReport> {
  const { parityRunId, coverage } = lastPlay;
  await recordVerdict(workspace, {
    validator: 'parity',
    phase: 'parity',
    verdict: 'green',
    summary: 'Carried over: this build matches the one that was last played',
    runId: parityRunId,
    candidateHash,
    metrics: { coverage },
  });
  const parity = carriedOver({ stage: 'parity', id: 'parity', title: 'Parity' });
  return { ...unplayed, ...judgeChecks([...unplayed.checks, parity]), parityRunId, coverage };
}
