import { requireApprovedConfig } from '../../workspace/build/config-files.ts';
import { summariseCoverage } from '../coverage/measure.ts';
import { applicableTiers, equivWorkspace } from '../equiv/run.ts';
import { shareBrowser } from '../../browser/page/browser.ts';
import { matchWorkspace } from '../match/run.ts';
import { type BuildProof, type ParityOptions, proveBuild } from '../parity/run.ts';
import type { GateCheck, GateReport } from '../../protocol/change.ts';
import type { MatchReport } from '../../protocol/match.ts';
import type { ParityReport } from '../../protocol/parity.ts';
import { type CheckResult, formatIssue, worstVerdict } from '../../protocol/report.ts';
import { releaseMemory } from '../../support/memory.ts';
import { verifyWorkspace } from '../verify/run.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { currentPhase } from '../../workspace/ledger-access.ts';
import { recordVerdict } from '../../workspace/verdicts.ts';

export interface GateOptions extends ParityOptions {
  /** False leaves parity out. */
  readonly parity?: boolean;
  /** Has the last word on each check, before a red one stops the gate. */
  readonly rejudge?: (check: GateCheck, parity?: ParityReport) => Promise<GateCheck>;
  /** Scripts that verify does not read. */
  readonly ignorePaths?: readonly string[];
  readonly equiv?: {
    readonly baselinePath?: string;
    readonly fixturesDir?: string;
    readonly tiers?: readonly string[];
  };
}

/** One line on the worst of some checks. Undefined if all are green. */
export function reasonOf(checks: readonly CheckResult[]): string | undefined {
  const verdict = worstVerdict(checks.map((check) => check.verdict));
  if (verdict === 'green') return undefined;
  // That the app did not start must not hide behind an earlier doubt.
  return checks
    .filter((check) => check.verdict === verdict)
    .filter(({ id }, index) => index === 0 || id === 'parity')
    .map(
      ({ title, skipped, issues: [issue] }) =>
        `${title}: ${skipped ?? (issue ? formatIssue(issue) : verdict)}`,
    )
    .join(' ');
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
  const checks = await shareBrowser(options, () => checkSources(workspace, options));
  return { ...earlier, ...judgeChecks([...checks, ...ofBuild]) };
}

function isRed({ verdict }: CheckResult): boolean {
  return verdict === 'red';
}

async function checkSources(workspace: Workspace, options: GateOptions): Promise<GateCheck[]> {
  const checks: GateCheck[] = [];
  for (const [stage, run] of [
    ['verify', runVerifyStage],
    ['equiv', runEquivStage],
  ] as const) {
    options.onProgress?.({ step: 'gate', message: `Running ${stage}` });
    for (const check of (await run(workspace, options)).map((found) => ({ ...found, stage }))) {
      checks.push((await options.rejudge?.(check)) ?? check);
    }
    if (checks.some(isRed)) break;
  }
  return checks;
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

/** Verify, equiv, match and parity. It stops at the first stage that is red. */
export function runGate(workspace: Workspace, options: GateOptions = {}): Promise<GateReport> {
  return shareBrowser(options, async () => {
    await requireApprovedConfig(workspace, options.approvedConfig);
    // Planning a change may have filled the heap, and the build and the browser need room.
    await releaseMemory();
    const checks = await checkSources(workspace, options);
    if (checks.some(isRed)) return judgeChecks(checks);

    const usesPage = options.parity !== false;
    options.onProgress?.({
      step: 'gate',
      message: `Running match${usesPage ? ' and parity' : ''}`,
    });
    const { match, parity }: Partial<BuildProof> & Pick<BuildProof, 'match'> = usesPage
      ? await proveBuild(workspace, options)
      : { match: await matchWorkspace(workspace, options) };
    checks.push(checkOfMatch(match));
    if (parity) {
      const check: GateCheck = { ...checkOfParity(parity), stage: 'parity' };
      checks.push((await options.rejudge?.(check, parity)) ?? check);
    }
    return {
      ...judgeChecks(checks),
      match:
        match.verdict === 'red' ? undefined : { functions: match.functions, others: match.others },
      parityRunId: parity?.runId,
      coverage: parity?.coverage && summariseCoverage(parity.coverage),
    };
  });
}

async function runVerifyStage(
  workspace: Workspace,
  options: GateOptions,
): Promise<readonly CheckResult[]> {
  const { ignorePaths, signal } = options;
  // Tier 1 is about the workspace's records and its way of working, which a change does not alter.
  const { checks } = await verifyWorkspace(workspace, {
    tiers: [0],
    onlyNewUndefined: true,
    ignorePaths,
    signal,
  });
  await record(workspace, 'verify', checks);
  return checks;
}

async function runEquivStage(
  workspace: Workspace,
  options: GateOptions,
): Promise<readonly CheckResult[]> {
  const { executablePath, browserWsEndpoint, approvedConfig, signal, onProgress } = options;
  const shared = {
    executablePath,
    browserWsEndpoint,
    approvedConfig,
    signal,
    onProgress,
    ...options.equiv,
  };
  const named = [options.equiv?.baselinePath && 'S', options.equiv?.fixturesDir && 'R'];
  const tiers = options.equiv?.tiers ?? [
    ...(await applicableTiers(workspace)),
    ...named.filter((tier): tier is string => Boolean(tier)),
  ];
  // A baseline that the caller names has to be met as it stands.
  const allowRenames = !options.equiv?.baselinePath;
  const { checks } = await equivWorkspace(workspace, { ...shared, tiers, allowRenames });
  await record(workspace, 'equiv', checks);
  return checks;
}

async function record(
  workspace: Workspace,
  validator: 'verify' | 'equiv',
  checks: readonly CheckResult[],
): Promise<void> {
  await recordVerdict(workspace, {
    validator,
    phase: validator === 'equiv' ? 'equiv' : await currentPhase(workspace),
    verdict: worstVerdict(checks.map(({ verdict }) => verdict)),
    summary: reasonOf(checks) ?? `Passed: ${checks.map(({ id }) => id).join(', ')}`,
  });
}
