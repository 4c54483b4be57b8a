import fs from 'node:fs/promises';
import path from 'node:path';
import { findLatestEntry, walkLedger } from './ledger/read.ts';
import type { CoverageSummary } from '../protocol/change.ts';
import type { LedgerEntry } from '../protocol/ledger.ts';
import type { LatestVerdict, WorkspaceStatus } from '../protocol/operations/workspace.ts';
import { FILE_CONCURRENCY, mapLimit } from '../support/concurrency.ts';
import { listFiles } from '../support/files.ts';
import { readJsonIfValid } from '../support/json.ts';
import { LAYOUT, type Workspace, donorRoot, openPathOf, workspacePath } from './layout.ts';
import { openWorkspace } from './open.ts';
import { classificationSchema } from './schemas.ts';
import { hashCandidate, listCandidateFiles } from './tree.ts';
import { findUndoableChange } from './undo.ts';

/** Verdicts older than this many entries are history, and status stays quick on a long ledger. */
const VERDICT_HORIZON = 5000;

export async function readWorkspaceStatus(options: {
  workspaceRoot: string;
}): Promise<WorkspaceStatus> {
  const workspace = await openWorkspace(options.workspaceRoot);
  const { root, lab } = workspace;
  const candidateFiles = await listCandidateFiles(workspace);
  const undoable = await findUndoableChange(workspace);
  const classified = await readJsonIfValid(
    workspacePath(workspace, LAYOUT.classification),
    classificationSchema,
  );
  return {
    root,
    name: lab.name ?? path.basename(root),
    createdAt: lab.createdAt,
    source: lab.source?.location,
    open: openPathOf(workspace),
    donor: {
      ...(await measure(donorRoot(workspace), await listFiles(donorRoot(workspace)))),
      kind: classified?.classification,
    },
    candidate: {
      ...(await measure(root, candidateFiles)),
      seeded: candidateFiles.includes('index.html'),
    },
    verdicts: await latestVerdicts(workspace),
    lastActivity: (await findLatestEntry(root))?.ts,
    undoable: undoable && { entryId: undoable.id, summary: undoable.summary },
  };
}

async function measure(root: string, files: string[]): Promise<{ files: number; bytes: number }> {
  const stats = await mapLimit(files, FILE_CONCURRENCY, (file) => fs.stat(path.join(root, file)));
  return { files: files.length, bytes: stats.reduce((sum, { size }) => sum + size, 0) };
}

/** For each validator, its latest verdict on today's candidate, or else its latest on any. */
async function latestVerdicts(workspace: Workspace): Promise<LatestVerdict[]> {
  const candidateHash = await hashCandidate(workspace);
  const verdicts = new Map<string, LatestVerdict>();
  let read = 0;
  let isBeforeRefusals = false;
  for await (const entry of walkLedger(workspace.root)) {
    if (++read > VERDICT_HORIZON) break;
    isBeforeRefusals ||= entry.kind === 'note' && entry.subkind === 'refusals';
    const isOutdated = isBeforeRefusals && entry.validator === 'match';
    const found = verdictOf(entry, isOutdated ? '' : candidateHash);
    const known = found && verdicts.get(found.validator);
    if (found && (!known || (known.stale && !found.stale))) verdicts.set(found.validator, found);
  }
  return [...verdicts.values()];
}

function verdictOf(entry: LedgerEntry, candidateHash: string): LatestVerdict | undefined {
  const { validator, verdict, summary, ts, details, metrics } = entry;
  if (entry.kind !== 'validator-result' || !validator || !verdict) return undefined;
  // A capture is filed under the phase's validator, but compares nothing.
  if (entry.subkind === 'spector-capture') return undefined;
  if (entry.subkind === 'partial' && verdict !== 'red') return undefined;
  const stale = details?.candidateHash !== candidateHash;
  // A trial of a change that was not kept says nothing about this workspace.
  if (stale && details?.staged) return undefined;
  const coverage = metrics?.coverage as CoverageSummary | undefined;
  return { validator, verdict, summary, ts, stale, coverage };
}
