import type { MatchReport } from '../../protocol/match.ts';
import { codeOf, messageOf } from '../../support/errors.ts';
import {
  BUILD_FAILED,
  type BuildOptions,
  buildCandidate,
  summariseBuildError,
} from '../../workspace/build/candidate-site.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { deployedSite } from '../../workspace/site.ts';
import { withScratchFolder } from '../../workspace/staging.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { readRefusals } from './refusals.ts';
import { type IsTested, type Judged, judgeMatch, noEvidence } from './report.ts';
import { type BuildMatch, compareBuild, readDonorSide } from './site/compare-build.ts';
import { loadMatchReport, saveMatchReport } from './store.ts';

/** When a check began, and on which tree. */
export interface Occasion {
  readonly startedAt: Date;
  readonly candidateHash: string;
}

/** One build, which all checks of a gate share. */
export interface BuildUnderWay {
  readonly of: Workspace;
  readonly occasion: Occasion;
  readonly match: Promise<BuildMatch>;
}

export interface MatchOptions extends BuildOptions {
  readonly build?: BuildUnderWay;
}

/** Options are handed on, also to checks of another tree. */
function sharedBuild(workspace: Workspace, { build }: MatchOptions): BuildUnderWay | undefined {
  return build?.of.candidateRoot === workspace.candidateRoot ? build : undefined;
}

export async function beginCheck(
  workspace: Workspace,
  options: MatchOptions = {},
): Promise<Occasion> {
  const shared = sharedBuild(workspace, options)?.occasion;
  return shared ?? { startedAt: new Date(), candidateHash: await hashCandidate(workspace) };
}

export async function fileMatchReport(
  workspace: Workspace,
  { startedAt, candidateHash }: Occasion,
  judged: Judged,
): Promise<MatchReport> {
  const { refused = await readRefusals(workspace) } = judged;
  const report: MatchReport = {
    schemaVersion: 'drydock-match/v1',
    createdAt: startedAt.toISOString(),
    candidateHash,
    ...judged,
    ...(refused.length > 0 && { refused }),
    durationMs: Date.now() - startedAt.getTime(),
  };
  await saveMatchReport(workspace, report);
  return report;
}

export function judgeFailedBuild(error: unknown): Judged {
  if (codeOf(error) !== BUILD_FAILED) throw error;
  const reason = summariseBuildError(messageOf(error));
  const nothing = { functions: noEvidence(), others: noEvidence(), assumptions: [], unmatched: [] };
  return { verdict: 'red', reason, ...nothing };
}

/** Builds and compares in other processes while `work` gets on with something else. */
export function withBuildUnderWay<Result>(
  workspace: Workspace,
  options: BuildOptions,
  work: (build: BuildUnderWay) => Promise<Result>,
): Promise<Result> {
  return withScratchFolder(workspace, async (outDir) => {
    const occasion = await beginCheck(workspace);
    const stop = new AbortController();
    const signal = AbortSignal.any([stop.signal, ...(options.signal ? [options.signal] : [])]);
    const settings = { ...options, signal, candidateOnly: true };
    const donorSide = readDonorSide(workspace, signal);
    const match = buildCandidate(workspace, outDir, settings).then(async () =>
      compareBuild(workspace, await deployedSite(workspace, outDir), settings, donorSide),
    );
    const settled = Promise.allSettled([match, donorSide]);
    try {
      return await work({ of: workspace, occasion, match });
    } finally {
      stop.abort();
      await settled;
    }
  });
}

/** Lends `work` the comparison of a fresh build, whose files are gone afterwards. */
export function withBuildMatch<Result>(
  workspace: Workspace,
  options: MatchOptions,
  work: (match: BuildMatch) => Promise<Result>,
): Promise<Result> {
  const shared = sharedBuild(workspace, options);
  if (shared) return shared.match.then(work);
  return withBuildUnderWay(workspace, options, ({ match }) => match.then(work));
}

/** What an earlier run of this very tree has tested stays tested. */
export async function testedEarlier(workspace: Workspace): Promise<IsTested> {
  const units = (await loadMatchReport(workspace))?.unmatched ?? [];
  const ids = new Set(units.filter(({ evidence }) => evidence === 'tested').map(({ id }) => id));
  return (_file, { id }) => ids.has(id);
}

/** Builds the candidate and compares it with the donor, with no browser. */
export async function matchWorkspace(
  workspace: Workspace,
  options: MatchOptions = {},
): Promise<MatchReport> {
  const occasion = await beginCheck(workspace, options);
  const isTested = await testedEarlier(workspace);
  const judged = await withBuildMatch(workspace, options, (match) =>
    judgeMatch(match, isTested),
  ).catch(judgeFailedBuild);
  return fileMatchReport(workspace, occasion, judged);
}
