import fs from 'node:fs/promises';
import path from 'node:path';
import {
  type CaptureRun,
  type RunManifest,
  bufferSamplesSchema,
  captureSchema,
  runManifestSchema,
} from '../../../protocol/spector.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { unlessMissing } from '../../../support/files.ts';
import { readJson, readJsonIfExists, readJsonIfValid } from '../../../support/json.ts';
import { CAPTURE_FILE, MANIFEST_FILE, RUNS_FOLDER, SAMPLES_FILE } from './documents.ts';
import { runFolderOf } from './paths.ts';
import { settleInterruptedRuns } from './recovery.ts';

const ADVICE =
  'List the runs with `drydock spector list`, and check them with `drydock spector verify`.';

async function readManifest(root: string, runId: string): Promise<RunManifest> {
  const file = path.join(root, RUNS_FOLDER, runId, MANIFEST_FILE);
  const fallback = runManifestSchema.parse({
    runId,
    summary: 'Its manifest is missing or damaged',
  });
  return { ...((await readJsonIfValid(file, runManifestSchema)) ?? fallback), runId };
}

/** Newest first. */
export async function listRuns(root: string): Promise<RunManifest[]> {
  await settleInterruptedRuns(root);
  const entries = await unlessMissing(
    fs.readdir(path.join(root, RUNS_FOLDER), { withFileTypes: true }),
  );
  const folders = (entries ?? []).filter(
    (entry) => entry.isDirectory() && !entry.name.startsWith('.'),
  );
  const runs = await mapLimit(folders, FILE_CONCURRENCY, ({ name }) => readManifest(root, name));
  return runs.sort((a, b) => (a.createdAt + a.runId < b.createdAt + b.runId ? 1 : -1));
}

export async function readRun(root: string, runId: string): Promise<CaptureRun> {
  const folder = await runFolderOf(root, runId);
  const bufferSamples = await readJsonIfExists(
    path.join(folder, SAMPLES_FILE),
    bufferSamplesSchema,
    ADVICE,
  );
  return {
    manifest: await readManifest(root, runId),
    capture: await readJson(path.join(folder, CAPTURE_FILE), captureSchema, ADVICE),
    bufferSamples: bufferSamples ?? null,
  };
}
