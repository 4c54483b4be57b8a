import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { appendEntries } from '../../../workspace/ledger/append.ts';
import {
  LEDGER_PHASES,
  type LedgerDraft,
  type LedgerPhase,
  type LedgerValidator,
} from '../../../protocol/ledger.ts';
import { problemsOf } from '../../../protocol/gl-frame.ts';
import type { RunManifest, SpectorCaptureArtifacts } from '../../../protocol/spector.ts';
import { DrydockError } from '../../../support/errors.ts';
import { formatJson } from '../../../support/json.ts';
import { isInside, relativePosix } from '../../../support/paths.ts';
import { countOf } from '../../../support/text.ts';
import { countDrawCalls } from '../frame-facts.ts';
import { CAPTURE_FILE, MANIFEST_FILE, RUNS_FOLDER, documentsOf, hashesOf } from './documents.ts';
import { type SpectorRunPaths, resolveSpectorRunPaths } from './paths.ts';
import { settleInterruptedRuns, settleRun } from './recovery.ts';
import { RunFolder } from './run-folder.ts';

/** Marks a capture's ledger entries, whose `validator` may name another check. */
export const CAPTURE_SUBKIND = 'spector-capture';

export interface WorkspaceWrite {
  readonly artifacts: SpectorCaptureArtifacts;
  readonly workspaceRoot: string;
  readonly state: string;
  readonly timestamp?: string;
  readonly runId?: string;
  readonly phase?: LedgerPhase;
  readonly validator?: LedgerValidator;
  readonly toolInvocation?:
    | false
    | {
        readonly summary?: string;
        readonly cwd?: string;
        readonly args?: readonly string[];
        readonly exitCode?: number;
      };
}

export interface WrittenRun extends Omit<SpectorRunPaths, 'ledgerPhase' | 'bufferSamplesPath'> {
  readonly ledgerEntryIds: readonly string[];
  readonly phase: LedgerPhase;
}

function metricsOf({ capture, bufferSamples }: SpectorCaptureArtifacts): Record<string, number> {
  return {
    drawCalls: capture.contexts
      ? countDrawCalls({ contexts: capture.contexts })
      : capture.commands.filter(({ name }) => /^draw(?!Buffers)/.test(name)).length,
    commands: capture.commands.length,
    shaders: capture.shaders.length,
    textures: capture.textures.length,
    buffers: capture.buffers.length,
    sampledBuffers: bufferSamples?.buffers.length ?? 0,
    droppedBuffers: bufferSamples?.truncation.droppedBuffers ?? 0,
  };
}

export function judge(
  artifacts: SpectorCaptureArtifacts,
): Pick<RunManifest, 'verdict' | 'summary'> {
  const { capture, bufferSamples } = artifacts;
  const { drawCalls = 0, shaders = 0, sampledBuffers = 0 } = metricsOf(artifacts);
  const counts = [countOf(drawCalls, 'draw call'), countOf(shaders, 'shader')];
  const { length: problems } = problemsOf(capture);
  if (capture.passes?.length) counts.unshift(countOf(capture.passes.length, 'pass', 'passes'));
  if (bufferSamples) counts.push(countOf(sampledBuffers, 'buffer sample'));
  if (problems > 0) counts.push(countOf(problems, 'error'));
  const isPartial = bufferSamples?.truncation.truncated || (capture.gaps?.length ?? 0) > 0;
  return { verdict: isPartial || problems > 0 ? 'yellow' : 'green', summary: counts.join(', ') };
}

function manifestOf(write: WorkspaceWrite, runId: string, phase: LedgerPhase): RunManifest {
  const { artifacts, workspaceRoot, state } = write;
  const { capture, bufferSamples } = artifacts;
  const { attestation, truncation } = capture;
  const isOwnCheck = phase === 'parity' || phase === 'characterize' || phase === 'equiv';
  return {
    schemaName: 'ushman.spector-run',
    schemaVersion: '1.0.0',
    runId,
    writeId: randomUUID(),
    state,
    createdAt: write.timestamp ?? capture.createdAt,
    phase,
    validator: write.validator ?? (isOwnCheck ? phase : 'spector'),
    ...judge(artifacts),
    source: capture.source,
    truncated: [
      ...new Set([...(truncation?.reasons ?? []), ...(bufferSamples?.truncation.reasons ?? [])]),
    ],
    hashes: {},
    attestation: attestation && {
      ...attestation,
      log: isInside(workspaceRoot, attestation.log)
        ? relativePosix(workspaceRoot, attestation.log)
        : attestation.log,
    },
    ledgerEntryIds: [],
  };
}

function ledgerDrafts(
  write: WorkspaceWrite,
  manifest: RunManifest,
  phase: LedgerPhase,
): LedgerDraft[] {
  const { runId, state, writeId, hashes, attestation, validator, verdict } = manifest;
  const shared = { phase, runId, subkind: CAPTURE_SUBKIND };
  const result: LedgerDraft = {
    ...shared,
    kind: 'validator-result',
    validator,
    verdict,
    summary: `Capture of “${state}”: ${manifest.summary}`,
    metrics: metricsOf(write.artifacts),
    resultPath: `${RUNS_FOLDER}/${runId}/${CAPTURE_FILE}`,
    details: { writeId, hashes, attestation },
  };
  if (write.toolInvocation === false) return [result];
  const { summary = `Archived capture ${runId}`, cwd, args, exitCode } = write.toolInvocation ?? {};
  return [
    { ...shared, kind: 'tool-invocation', summary, cwd, args, exitCode, details: { writeId } },
    result,
  ];
}

/** `earlierEntryIds` are those that the caller has already written about this run. */
export async function archiveRun(
  write: WorkspaceWrite,
  earlierEntryIds: readonly string[],
): Promise<WrittenRun> {
  const timestamp = write.timestamp ?? write.artifacts.capture.createdAt;
  const { runId, runDir, capturePath, manifestPath, ledgerPhase } = await resolveSpectorRunPaths({
    ...write,
    timestamp,
  });
  const phase = write.phase ?? ledgerPhase;
  if (!LEDGER_PHASES.includes(phase)) {
    throw new DrydockError(
      'bad-input',
      `“${phase}” is not a ledger phase. Use one of ${LEDGER_PHASES.join(', ')}.`,
    );
  }
  const root = path.resolve(write.workspaceRoot);
  const documents = documentsOf(write.artifacts);
  const manifest = {
    ...manifestOf(write, runId, phase),
    hashes: hashesOf(documents),
    ledgerEntryIds: [...earlierEntryIds],
  };

  await settleInterruptedRuns(root);
  const folder = new RunFolder(runDir);
  await folder.locked(async () => {
    await settleRun(root, folder);
    await folder.requireDedicated();
    try {
      // The manifest comes last, so that a staged folder which has one is whole.
      await folder.stage({ ...documents, [MANIFEST_FILE]: formatJson(manifest) });
      const entries = await appendEntries(root, ledgerDrafts(write, manifest, phase));
      manifest.ledgerEntryIds.push(...entries.map(({ id }) => id));
      await folder.stage({ [MANIFEST_FILE]: formatJson(manifest) });
      await folder.promote();
    } catch (error) {
      await settleRun(root, folder).catch(() => undefined);
      throw error;
    }
  });
  return {
    runId,
    runDir,
    capturePath,
    manifestPath,
    ledgerEntryIds: manifest.ledgerEntryIds,
    phase,
  };
}

export function writeWorkspaceSpectorCapture(write: WorkspaceWrite): Promise<WrittenRun> {
  return archiveRun(write, []);
}
