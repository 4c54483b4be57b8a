import path from 'node:path';
import { z } from 'zod';
import { exists } from '../../support/files.ts';
import { readJsonIfValid } from '../../support/json.ts';
import { type Manifest, latestIdIn } from './manifest.ts';
import { entryFile, phaseFolder, scanPhase } from './store.ts';

const tailSchema = z.looseObject({
  latestEntryId: z.string().nullable(),
  nextSequence: z.number().int().min(1),
  entryCount: z.number().int().min(0),
});

export type Tail = z.infer<typeof tailSchema>;

export function tailStateFile(root: string, phase: string): string {
  return path.join(phaseFolder(root, phase), '.tail-state');
}

export function tailPendingFile(root: string, phase: string): string {
  return path.join(phaseFolder(root, phase), '.tail-pending');
}

export function readStoredTail(root: string, phase: string): Promise<Tail | undefined> {
  return readJsonIfValid(tailStateFile(root, phase), tailSchema);
}

/**
 * The end of a phase's chain. The entry files are the truth, so they are read whenever the
 * stored tail is in doubt: it is damaged, a write was cut short, or another tool has appended.
 */
export async function readTail(
  root: string,
  phase: string,
  manifest: Manifest | undefined,
): Promise<{ readonly tail: Tail; readonly rebuilt: boolean }> {
  const stored = await readStoredTail(root, phase);
  if (stored && (await isCurrent(root, phase, stored, manifest))) {
    return { tail: stored, rebuilt: false };
  }
  const entries = await scanPhase(root, phase);
  const latest = entries.at(-1);
  const tail = {
    ...stored,
    latestEntryId: latest?.id ?? null,
    nextSequence: Math.max(latest?.sequence ?? 0, entries.length) + 1,
    entryCount: entries.length,
  };
  return { tail, rebuilt: true };
}

async function isCurrent(
  root: string,
  phase: string,
  { latestEntryId }: Tail,
  manifest: Manifest | undefined,
): Promise<boolean> {
  if (latestEntryId !== latestIdIn(manifest, phase)) return false;
  if (await exists(tailPendingFile(root, phase))) return false;
  return latestEntryId !== null && exists(entryFile(root, phase, latestEntryId));
}
