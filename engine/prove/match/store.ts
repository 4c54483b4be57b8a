import { z } from 'zod';
import type { MatchReport } from '../../protocol/match.ts';
import { hexOf } from '../../support/hash.ts';
import { readJsonIfValid, writeJson } from '../../support/json.ts';
import { LAYOUT, type Workspace, workspacePath } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { recordVerdict } from '../../workspace/verdicts.ts';
import { describeEvidence } from './print.ts';
import { readRefusals } from './refusals.ts';

function reportFile(candidateHash: string): string {
  return `${LAYOUT.cache}/match/${hexOf(candidateHash)}.json`;
}

export async function saveMatchReport(workspace: Workspace, report: MatchReport): Promise<void> {
  const { verdict, reason, candidateHash, functions, others } = report;
  await writeJson(workspacePath(workspace, reportFile(candidateHash)), report);
  await recordVerdict(workspace, {
    validator: 'match',
    phase: 'parity',
    verdict,
    summary: reason ?? describeEvidence(functions),
    candidateHash,
    metrics: { functions, others },
  });
}

/** The latest report on the candidate as it is now, unless an assumption has been refused or granted since. */
export async function loadMatchReport(workspace: Workspace): Promise<MatchReport | null> {
  const file = workspacePath(workspace, reportFile(await hashCandidate(workspace)));
  const schema = z.looseObject({ schemaVersion: z.literal('drydock-match/v1') });
  const report = (await readJsonIfValid(file, schema)) as unknown as MatchReport | undefined;
  if (!report) return null;
  return String(report.refused ?? []) === String(await readRefusals(workspace)) ? report : null;
}
