import { useEffect, useMemo } from 'react';
import type { MatchReport, UnmatchedUnit } from '../../engine/protocol/match.ts';
import type { WorkspaceStatus } from '../../engine/protocol/operations/workspace.ts';
import type { SourcePairing } from '../../engine/protocol/source.ts';
import { type Query, isActive, markChanged, useJobs, useQuery } from '../client/index.ts';
import { useSourcePreferences } from './store.ts';

/** What the view knows of the whole project. */
export interface Project {
  readonly status: WorkspaceStatus | undefined;
  readonly pairing: Query<SourcePairing>;
  readonly mayBuild: boolean;
  /** A job is at work in this workspace. */
  readonly isBusy: boolean;
  /** What differs from the donor now, in the order of the files. */
  readonly units: readonly UnmatchedUnit[];
  /** Of the candidate as it is now. */
  readonly report: MatchReport | undefined;
}

function byPlace(a: UnmatchedUnit, b: UnmatchedUnit): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return (a.line ?? 1) - (b.line ?? 1) || (a.column ?? 1) - (b.column ?? 1);
}

export function useProject(workspace: string): Project {
  const isBusy = useJobs(({ jobs }) =>
    jobs.some((job) => job.workspace === workspace && isActive(job)),
  );
  const mayBuild = useSourcePreferences(({ built }) => built[workspace] === true);
  const status = useQuery('workspace.status', { workspace }).data;
  const latest = useQuery('match.report', { workspace }).data;
  const hash = useQuery('cockpit.candidateHash', { workspace }, { refresh: 'candidate' }).data;
  const input = mayBuild && !isBusy ? { workspace } : null;
  const pairing = useQuery('source.pair', input, { refresh: 'candidate' });
  const pairedHash = pairing.data?.candidateHash;
  // A pairing leaves nothing on disk that would wake the queries that draw on it.
  useEffect(() => {
    if (pairedHash) markChanged(false);
  }, [pairedHash]);
  const report = latest && latest.candidateHash === hash ? latest : undefined;
  const current = report ?? (pairedHash === hash ? pairing.data : undefined);
  const units = useMemo(() => current?.unmatched.toSorted(byPlace) ?? [], [current]);
  return { status, pairing, mayBuild, isBusy, units, report };
}
