import path from 'node:path';
import { z } from 'zod';
import { readJsonIfExists } from '../../support/json.ts';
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
    .array(z.looseObject({ source: z.string(), file: z.string(), reason: z.string(), isVendor: z.boolean() }))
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
