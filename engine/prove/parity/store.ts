import { z } from 'zod';
import { findLatestEntry } from '../../workspace/ledger/read.ts';
import type { LedgerEntry } from '../../protocol/ledger.ts';
import type { ParityReport } from '../../protocol/parity.ts';
import { exists, writeAtomic } from '../../support/files.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { readJsonIfExists, writeJson } from '../../support/json.ts';
import { portableName } from '../../support/paths.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';

const FOLDER = '.lab/parity';

function reportFile(runId: string): string {
  return `${FOLDER}/runs/${portableName(runId)}.json`;
}

/** Stored under a hash of what they show, so a run that looks like an earlier one takes no space. */
export async function savePicture(
  workspace: Workspace,
  key: string,
  draw: () => Buffer,
): Promise<string> {
  const file = `${FOLDER}/pictures/${hexOf(sha256(key)).slice(0, 24)}.png`;
  const location = workspacePath(workspace, file);
  if (!(await exists(location))) await writeAtomic(location, draw());
  return file;
}

export async function saveReport(workspace: Workspace, report: ParityReport): Promise<string> {
  const file = reportFile(report.runId);
  await writeJson(workspacePath(workspace, file), report);
  return file;
}

/** Without a run id: the latest run on today's candidate, else the latest that was not a trial. */
export async function loadReport(
  workspace: Workspace,
  runId?: string,
): Promise<ParityReport | null> {
  const id = runId ?? (await latestRun(workspace))?.runId;
  if (!id) return null;
  const schema = z.looseObject({ schemaVersion: z.literal('drydock-parity/v1') });
  const stored = await readJsonIfExists(workspacePath(workspace, reportFile(id)), schema);
  return (stored as unknown as ParityReport | undefined) ?? null;
}

async function latestRun(workspace: Workspace): Promise<LedgerEntry | undefined> {
  const candidateHash = await hashCandidate(workspace);
  const latest = (
    matches: (details: Record<string, unknown>) => boolean,
  ): Promise<LedgerEntry | undefined> =>
    findLatestEntry(
      workspace.root,
      ({ validator, resultPath, details = {} }) =>
        validator === 'parity' && Boolean(resultPath?.startsWith(FOLDER)) && matches(details),
    );
  return (
    (await latest((details) => details.candidateHash === candidateHash)) ??
    (await latest((details) => !details.staged))
  );
}
