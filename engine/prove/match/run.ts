import type { MatchReport } from '../../protocol/match.ts';
import { codeOf, messageOf } from '../../support/errors.ts';
import {
  BUILD_FAILED,
  type BuildOptions,
  summariseBuildError,
  withCandidateSite,
} from '../../workspace/build/candidate-site.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { readRefusals } from './refusals.ts';
import { type IsTested, type Judged, judgeMatch, noEvidence } from './report.ts';
import { type BuildMatch, compareBuild } from './site/compare-build.ts';
import { loadMatchReport, saveMatchReport } from './store.ts';

/** When a check began, and on which tree. */
export interface Occasion {
  readonly startedAt: Date;
  readonly candidateHash: string;
}

export async function beginCheck(workspace: Workspace): Promise<Occasion> {
  return { startedAt: new Date(), candidateHash: await hashCandidate(workspace) };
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

/** Lends `work` the comparison of a fresh build, whose files are gone afterwards. */
export function withBuildMatch<Result>(
  workspace: Workspace,
  options: BuildOptions,
  work: (match: BuildMatch) => Promise<Result>,
): Promise<Result> {
  return withCandidateSite(workspace, { ...options, candidateOnly: true }, async (site) =>
    work(await compareBuild(workspace, site, options)),
  );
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
  options: BuildOptions = {},
): Promise<MatchReport> {
  const occasion = await beginCheck(workspace);
  const isTested = await testedEarlier(workspace);
  const judged = await withBuildMatch(workspace, options, (match) =>
    judgeMatch(match, isTested),
  ).catch(judgeFailedBuild);
  return fileMatchReport(workspace, occasion, judged);
}
