import path from 'node:path';
import type { LedgerPhase } from '../../../protocol/ledger.ts';
import { DrydockError } from '../../../support/errors.ts';
import { portableName, resolveInside } from '../../../support/paths.ts';
import { currentPhase } from '../../../workspace/ledger-access.ts';
import { inspectWorkspace } from '../../../workspace/open.ts';
import { CAPTURE_FILE, MANIFEST_FILE, RUNS_FOLDER, SAMPLES_FILE } from './documents.ts';

export interface SpectorRunPaths {
  readonly runId: string;
  readonly runDir: string;
  readonly capturePath: string;
  readonly bufferSamplesPath: string;
  readonly manifestPath: string;
  readonly ledgerPhase: LedgerPhase;
}

function slug(text: string): string {
  const words = text.normalize('NFC').match(/[\p{L}\p{N}_]+/gu) ?? [];
  return [...words.join('-')].slice(0, 40).join('');
}

export function runIdOf(timestamp: string, state: string): string {
  return [slug(timestamp), slug(state) || 'state'].filter(Boolean).join('-');
}

export async function runFolderOf(root: string, runId: string): Promise<string> {
  if (runId !== portableName(runId) || runId.startsWith('.') || Buffer.byteLength(runId) > 180) {
    throw new DrydockError(
      'bad-input',
      `“${runId}” cannot be a run id. Use a short, plain folder name.`,
    );
  }
  return resolveInside(root, `${RUNS_FOLDER}/${runId}`);
}

export async function assertV4Workspace(workspaceRoot: string): Promise<void> {
  await inspectWorkspace(workspaceRoot);
}

/** Where a run would go. It writes nothing. */
export async function resolveSpectorRunPaths(call: {
  readonly workspaceRoot: string;
  readonly state: string;
  readonly timestamp: string;
  readonly runId?: string;
}): Promise<SpectorRunPaths> {
  const workspace = await inspectWorkspace(call.workspaceRoot);
  const runId = call.runId ?? runIdOf(call.timestamp, call.state);
  const runDir = await runFolderOf(workspace.root, runId);
  return {
    runId,
    runDir,
    capturePath: path.join(runDir, CAPTURE_FILE),
    bufferSamplesPath: path.join(runDir, SAMPLES_FILE),
    manifestPath: path.join(runDir, MANIFEST_FILE),
    ledgerPhase: await currentPhase(workspace),
  };
}
