import fs from 'node:fs/promises';
import { z } from 'zod';
import { findEntryById } from '../../workspace/ledger/read.ts';
import type {
  ProgressComparison,
  ProgressPoint,
  WorkspaceCleanupProgressSnapshot,
} from '../../protocol/cleanup.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import { withLock } from '../../support/file-lock.ts';
import { readJsonIfExists, writeJson } from '../../support/json.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { measureProgress } from './progress.ts';

export const WORKSPACE_HISTORY = '.lab/cleanup-progress-workspace-history.json';
export const BUNDLE_HISTORY = '.lab/cleanup-progress-history.json';

/** Automatic snapshots older than this many keep their totals alone, so the file stays small. */
const DETAILED_SNAPSHOTS = 10;

const historySchema = z.looseObject({ snapshots: z.array(z.record(z.string(), z.unknown())) });

type History = z.infer<typeof historySchema>;
/** As stored: perhaps by an older tool, so no field is certain. */
export type StoredSnapshot = History['snapshots'][number];

export async function readHistory(file: string): Promise<History> {
  const advice = 'Correct it, or move it away to start a new history.';
  return (await readJsonIfExists(file, historySchema, advice)) ?? { snapshots: [] };
}

/** Adds a snapshot, and returns those before it. A damaged history is backed up, not replaced. */
export function appendToHistory(file: string, snapshot: object): Promise<StoredSnapshot[]> {
  return withLock(`${file}.lock`, {}, async () => {
    const history = await readHistory(file).catch((error: unknown) => refuseCorrupt(file, error));
    const snapshots = [...history.snapshots, { ...snapshot }].map(trimOld);
    await writeJson(file, { schemaVersion: 'drydock-progress-history/v1', ...history, snapshots });
    return history.snapshots;
  });
}

function trimOld(snapshot: StoredSnapshot, index: number, all: StoredSnapshot[]): StoredSnapshot {
  const isOld = snapshot.entryId !== undefined && index < all.length - DETAILED_SNAPSHOTS;
  return isOld ? { ...snapshot, files: [], hotspots: [] } : snapshot;
}

async function refuseCorrupt(file: string, error: unknown): Promise<never> {
  if (!(error instanceof DrydockError) || error.code === 'not-a-file') throw error;
  const backup = `${file}.corrupt-${new Date().toISOString().replace(/[:.]/g, '-')}.bak`;
  await fs.copyFile(file, backup);
  throw new DrydockError(
    'corrupt-history',
    `Nothing was appended. ${messageOf(error)} A backup is at ${backup}.`,
  );
}

/**
 * Records progress after an accepted change. The change stands whatever happens here, so this
 * never throws: where the history cannot be read or written, the result is undefined.
 */
export function appendProgressSnapshot(
  workspace: Workspace,
  { entryId }: { readonly entryId?: string | null } = {},
): Promise<WorkspaceCleanupProgressSnapshot | undefined> {
  return appendOnce(workspace, entryId ?? undefined).catch(() => undefined);
}

async function appendOnce(
  workspace: Workspace,
  entryId: string | undefined,
): Promise<WorkspaceCleanupProgressSnapshot | undefined> {
  const file = workspacePath(workspace, WORKSPACE_HISTORY);
  const { snapshots } = await readHistory(file);
  if (entryId && snapshots.some((earlier) => earlier.entryId === entryId)) return undefined;
  const entry = entryId ? await findEntryById(workspace.root, entryId) : undefined;
  const measured = await measureProgress({ ...workspace, candidateRoot: workspace.root });
  const snapshot = { ...measured, entryId, summary: entry?.summary };
  await appendToHistory(file, snapshot);
  return snapshot;
}

function numberIn(snapshot: StoredSnapshot, keys: readonly string[]): number | undefined {
  const places = [Object(snapshot.totals) as StoredSnapshot, snapshot];
  const values = places.flatMap((place) => keys.map((key) => place[key]));
  return values.find((value) => typeof value === 'number');
}

function mangledCountOf(snapshot: StoredSnapshot): number | undefined {
  return numberIn(snapshot, ['mangledDeclarations', 'mangledCount', 'mangled']);
}

/** Snapshots from before placeholders were counted have no sample of them anywhere. */
function isLegacy(snapshot: StoredSnapshot): boolean {
  return !JSON.stringify(snapshot).includes('"samplePlaceholders"');
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

export function compareSnapshots(current: object, previous: object): ProgressComparison {
  const earlier: StoredSnapshot = { ...previous };
  const before = mangledCountOf(earlier);
  const now = mangledCountOf({ ...current });
  return {
    previousCapturedAt: textOf(earlier.capturedAt ?? earlier.timestamp) ?? null,
    mangledDelta: before === undefined || now === undefined ? null : now - before,
    legacyPlaceholderBaseline: isLegacy(earlier),
  };
}

export function pointsOf(snapshots: readonly StoredSnapshot[]): ProgressPoint[] {
  return snapshots.flatMap((snapshot) => {
    const capturedAt = textOf(snapshot.capturedAt ?? snapshot.timestamp);
    const mangled = mangledCountOf(snapshot);
    if (capturedAt === undefined || mangled === undefined) return [];
    return {
      capturedAt,
      entryId: textOf(snapshot.entryId),
      summary: textOf(snapshot.summary),
      mangled,
      vendorBytes: numberIn(snapshot, ['vendorBytes']) ?? 0,
      legacy: isLegacy(snapshot),
    };
  });
}
