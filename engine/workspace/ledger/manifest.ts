import path from 'node:path';
import { z } from 'zod';
import { readJsonIfValid, writeJson } from '../../support/json.ts';
import { ledgerFolder } from './store.ts';

export const MANIFEST_VERSION = 'ushman-ledger-manifest/v2';

export const manifestSchema = z.looseObject({
  schemaVersion: z.enum([MANIFEST_VERSION, 'ushman-ledger-manifest/v1']),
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

/** Writes the index as v2. A v1 index loses its unbounded `entryLocations`; other fields stay. */
export function writeManifest(
  root: string,
  previous: Manifest | undefined,
  tails: ReadonlyMap<string, PhaseEnd>,
): Promise<void> {
  const used = [...tails].filter(([, tail]) => tail.entryCount > 0);
  return writeJson(manifestFile(root), {
    ...previous,
    entryLocations: undefined,
    schemaVersion: MANIFEST_VERSION,
    entryCount: used.reduce((sum, [, tail]) => sum + tail.entryCount, 0),
    perPhaseCounts: Object.fromEntries(used.map(([phase, tail]) => [phase, tail.entryCount])),
    perPhaseLatest: Object.fromEntries(used.map(([phase, tail]) => [phase, tail.latestEntryId])),
  });
}
