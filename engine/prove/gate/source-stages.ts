// The stages of the gate that read the project's sources: verify and equiv.
import type { GateCheck } from '../../protocol/change.ts';
import type { BrowserChoice } from '../../protocol/operation.ts';
import type { ParityReport } from '../../protocol/parity.ts';
import { type CheckResult, worstVerdict } from '../../protocol/report.ts';
import type { BuildOptions } from '../../workspace/build/candidate-site.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { currentPhase } from '../../workspace/ledger-access.ts';
import { recordVerdict } from '../../workspace/verdicts.ts';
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

/** Fixtures that have replayed on a build for which `lastPlay` stands are not replayed again. */
export async function equivStage(
  workspace: Workspace,
  options: SourceStageOptions,
  lastPlay?: LastPlay,
): Promise<GateCheck[]> {
  const { executablePath, browserWsEndpoint, approvedConfig, signal, onProgress, equiv } = options;
  const shared = { executablePath, browserWsEndpoint, approvedConfig, signal, onProgress };
  onProgress?.({ step: 'gate', message: 'Running equiv' });
  const named = [equiv?.baselinePath && 'S', equiv?.fixturesDir && 'R'];
  const tiers = equiv?.tiers ?? [
    ...(await applicableTiers(workspace)),
    ...named.filter((tier): tier is string => Boolean(tier)),
  ];
  const hasReplayed =
    !equiv?.tiers &&
    !equiv?.fixturesDir &&
    lastPlay?.fixtures !== undefined &&
    lastPlay.fixtures === (await fingerprintOfFixtures(workspace));
  const { checks } = await equivWorkspace(workspace, {
    ...shared,
    ...equiv,
    tiers: hasReplayed ? tiers.filter((tier) => tier !== 'R') : tiers,
    // A baseline that the caller names has to be met as it stands.
    allowRenames: !equiv?.baselinePath,
  });
  const replay = hasReplayed ? [carriedOver({ stage: 'equiv', id: 'R', title: 'Replay' })] : [];
  return conclude(workspace, 'equiv', [...checks, ...replay], options);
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
