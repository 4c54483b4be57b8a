import path from 'node:path';
import { z } from 'zod';
import { readJsonIfValid, withoutMisfits, writeJson } from '../../support/json.ts';
import { setAside } from '../set-aside.ts';
import { ledgerFolder } from './store.ts';

export const MANIFEST_VERSION = 'ushman-ledger-manifest/v2';
const FIRST_VERSION = 'ushman-ledger-manifest/v1';

/** Of any version, since the entries are the truth and an index that differs is rebuilt. */
export const manifestSchema = z.looseObject({
  schemaVersion: z
    .string()
    .regex(/^[\w-]*ledger[\w-]*\//, `expected a version such as ${MANIFEST_VERSION}`),
  entryCount: z.number().optional(),
  perPhaseCounts: z.record(z.string(), z.number()).optional(),
  perPhaseLatest: z.record(z.string(), z.unknown()).optional(),
});

export type Manifest = z.infer<typeof manifestSchema>;

export function manifestFile(root: string): string {
  return path.join(ledgerFolder(root), 'manifest.json');
}

export function readManifest(root: string): Promise<Manifest | undefined> {
  return readJsonIfValid(manifestFile(root), manifestSchema);
}

export function latestIdIn(manifest: Manifest | undefined, phase: string): string | null {
  const latest = manifest?.perPhaseLatest?.[phase];
  const id = typeof latest === 'object' ? (latest as { id?: unknown } | null)?.id : latest;
  return typeof id === 'string' ? id : null;
}

interface PhaseEnd {
  readonly latestEntryId: string | null;
  readonly entryCount: number;
}

/** What is left of an index that does not fit the schema. The file itself is set aside. */
async function salvage(root: string): Promise<Partial<Manifest>> {
  await setAside(root, manifestFile(root));
  const stored = await readJsonIfValid(manifestFile(root), z.looseObject({}));
  return withoutMisfits(stored, manifestSchema.partial()) ?? {};
}

/**
 * Brings the index up to date. Version 1 becomes version 2, less its unbounded `entryLocations`.
 * Any other version stays, and so do the fields that Drydock does not know.
 */
export async function writeManifest(
  root: string,
  stored: Manifest | undefined,
  tails: ReadonlyMap<string, PhaseEnd>,
): Promise<void> {
  const previous = stored ?? (await salvage(root));
  const { schemaVersion = MANIFEST_VERSION } = previous;
  const isOurs = schemaVersion === FIRST_VERSION || schemaVersion === MANIFEST_VERSION;
  const perPhaseCounts = isOurs ? {} : { ...previous.perPhaseCounts };
  const perPhaseLatest = isOurs ? {} : { ...previous.perPhaseLatest };
  for (const [phase, { entryCount, latestEntryId }] of tails) {
    if (entryCount === 0) continue;
    const earlier = previous.perPhaseLatest?.[phase];
    const hasFields = typeof earlier === 'object' && earlier !== null;
    perPhaseCounts[phase] = entryCount;
    perPhaseLatest[phase] = hasFields ? { ...earlier, id: latestEntryId } : latestEntryId;
  }
  await writeJson(manifestFile(root), {
    ...previous,
    ...(schemaVersion === FIRST_VERSION && { entryLocations: undefined }),
    schemaVersion: isOurs ? MANIFEST_VERSION : schemaVersion,
    entryCount: [...tails.values()].reduce((sum, tail) => sum + tail.entryCount, 0),
    perPhaseCounts,
    perPhaseLatest,
  });
}
