import path from 'node:path';
import { z } from 'zod';
import type { SourceOrigin } from '../../protocol/source.ts';
import { readJsonIfExists, readJsonIfValid } from '../../support/json.ts';
import type { Workspace } from '../../workspace/layout.ts';

export const SOURCES_FILE = 'sources.json';

const files = z.array(z.string()).default([]);

/** `sources.json`: which files of the candidate a rebuild wrote. */
const sourcesSchema = z.looseObject({
  schemaVersion: z.literal('drydock-sources/v1').default('drydock-sources/v1'),
  /** The app's own, from the maps. */
  authored: files,
  /** Files of packages, from the maps. */
  vendored: files,
  /** Written in place of what no map holds. */
  generated: files,
  /** Modules that are there as deployed code, because their source could not be used. */
  fallback: z
    .array(
      z.looseObject({
        source: z.string(),
        file: z.string(),
        reason: z.string(),
        isVendor: z.boolean(),
        reference: z.string().optional(),
      }),
    )
    .default([]),
  /** The maps' text of the app's files that are not built. */
  reference: files,
  /** How a file differs from the map's text. */
  changed: z.record(z.string(), z.array(z.string())).default({}),
});

export type SourcesRecord = z.infer<typeof sourcesSchema>;

export async function readSourcesRecord({
  candidateRoot,
}: Pick<Workspace, 'candidateRoot'>): Promise<SourcesRecord> {
  const record = await readJsonIfExists(path.join(candidateRoot, SOURCES_FILE), sourcesSchema);
  return record ?? sourcesSchema.parse({});
}

/** The files that later steps leave as they are. Empty when nothing was rebuilt. */
export async function listAuthoredFiles(
  workspace: Pick<Workspace, 'candidateRoot'>,
): Promise<Set<string>> {
  const { authored, vendored, generated } = await readSourcesRecord(workspace);
  return new Set([...authored, ...vendored, ...generated]);
}

/** By file. A record that someone has damaged gives none, since it must not hide the files. */
export async function readOrigins({
  candidateRoot,
}: Pick<Workspace, 'candidateRoot'>): Promise<Map<string, SourceOrigin>> {
  const record = await readJsonIfValid(path.join(candidateRoot, SOURCES_FILE), sourcesSchema);
  const origins = new Map<string, SourceOrigin>();
  for (const kind of ['authored', 'vendored', 'generated', 'reference'] as const) {
    for (const file of record?.[kind] ?? [])
      origins.set(file, { kind, note: record?.changed[file]?.join(', ') });
  }
  for (const { file, reason, reference } of record?.fallback ?? [])
    origins.set(file, { kind: 'fallback', note: reason, reference });
  return origins;
}
