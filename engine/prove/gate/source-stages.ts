// The stages of the gate that read the project's sources: verify and equiv.
import type { GateCheck } from '../../protocol/change.ts';
import { EQUIV_TIERS, type EquivTier } from '../../protocol/equiv.ts';
import type { BrowserChoice } from '../../protocol/operation.ts';
import type { ParityReport } from '../../protocol/parity.ts';
import { type CheckResult, worstVerdict } from '../../protocol/report.ts';
import type { BuildOptions } from '../../workspace/build/candidate-site.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { currentPhase } from '../../workspace/ledger-access.ts';
import { recordVerdict } from '../../workspace/verdicts.ts';
import { chooseTiers } from '../equiv/options.ts';
import { applicableTiers, equivWorkspace } from '../equiv/run.ts';
import { verifyWorkspace } from '../verify/run.ts';
import { type LastPlay, carriedOver, fingerprintOfFixtures } from './last-play.ts';
import { reasonOf } from './reason.ts';

export interface SourceStageOptions extends BrowserChoice, BuildOptions {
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

export async function verifyStage(
  workspace: Workspace,
  options: SourceStageOptions,
): Promise<GateCheck[]> {
  const { ignorePaths, signal, onProgress } = options;
  onProgress?.({ step: 'gate', message: 'Running verify' });
  // Tier 1 is about the workspace's records and its way of working, which a change does not alter.
  const { checks } = await verifyWorkspace(workspace, {
    tiers: [0],
    onlyNewUndefined: true,
    ignorePaths,
    signal,
  });
  return conclude(workspace, 'verify', checks, options);
}

async function tiersOf(workspace: Workspace, { equiv }: SourceStageOptions): Promise<EquivTier[]> {
  const named = [equiv?.baselinePath && 'S', equiv?.fixturesDir && 'R'];
  return chooseTiers(
    equiv?.tiers ?? [
      ...(await applicableTiers(workspace)),
      ...named.filter((tier): tier is string => Boolean(tier)),
    ],
  );
}

async function runTiers(
  workspace: Workspace,
  options: SourceStageOptions,
  tiers: readonly EquivTier[],
): Promise<readonly CheckResult[]> {
  if (tiers.length === 0) return [];
  const { executablePath, browserWsEndpoint, approvedConfig, signal, onProgress, equiv } = options;
  const shared = { executablePath, browserWsEndpoint, approvedConfig, signal, onProgress };
  // A baseline that the caller names has to be met as it stands.
  const allowRenames = !equiv?.baselinePath;
  return (await equivWorkspace(workspace, { ...shared, ...equiv, tiers, allowRenames })).checks;
}

/** The tiers of equiv that only read the sources, and so need not wait for the build. */
export async function equivOfSources(
  workspace: Workspace,
  options: SourceStageOptions,
): Promise<readonly CheckResult[]> {
  options.onProgress?.({ step: 'gate', message: 'Running equiv' });
  const tiers = (await tiersOf(workspace, options)).filter((tier) => tier === 'I' || tier === 'S');
  return runTiers(workspace, options, tiers);
}

/** Fixtures that have replayed on a build for which `lastPlay` stands are not replayed again. */
export async function equivStage(
  workspace: Workspace,
  options: SourceStageOptions,
  lastPlay?: LastPlay,
  ofSources?: readonly CheckResult[],
): Promise<GateCheck[]> {
  const { equiv } = options;
  const tiers = await tiersOf(workspace, options);
  const done = [...(ofSources ?? (await equivOfSources(workspace, options)))];
  const hasReplayed =
    !equiv?.tiers &&
    !equiv?.fixturesDir &&
    lastPlay?.fixtures !== undefined &&
    lastPlay.fixtures === (await fingerprintOfFixtures(workspace));
  if (hasReplayed) done.push(carriedOver({ stage: 'equiv', id: 'R', title: 'Replay' }));
  const rest = tiers.filter((tier) => !done.some(({ id }) => id === tier));
  const checks = [...done, ...(await runTiers(workspace, options, rest))];
  const inOrder = EQUIV_TIERS.flatMap((tier) => checks.filter(({ id }) => id === tier));
  return conclude(workspace, 'equiv', inOrder, options);
}

async function conclude(
  workspace: Workspace,
  stage: 'verify' | 'equiv',
  found: readonly CheckResult[],
  { rejudge }: SourceStageOptions,
): Promise<GateCheck[]> {
  await recordVerdict(workspace, {
    validator: stage,
    phase: stage === 'equiv' ? 'equiv' : await currentPhase(workspace),
    verdict: worstVerdict(found.map(({ verdict }) => verdict)),
    summary: reasonOf(found) ?? `Passed: ${found.map(({ id }) => id).join(', ')}`,
  });
  const checks: GateCheck[] = [];
  for (const result of found) {
    const check = { ...result, stage };
    checks.push((await rejudge?.(check)) ?? check);
  }
  return checks;
}
